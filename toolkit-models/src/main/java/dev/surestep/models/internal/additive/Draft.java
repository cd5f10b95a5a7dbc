package dev.surestep.models.internal.additive;

import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.term.Basis;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An additive model while its terms and strengths are being chosen. */
final class Draft {
    /** A component is used while the rows would tell this share of a degree of freedom about it. */
    private static final double LEAST_FREEDOM = 0.005;

    final List<Effect> effects = new ArrayList<>();
    final int outputs;
    final double[] intercepts;
    private final int features;
    private final int[] passed;
    private final @Nullable Group words;

    /** The variance of a row's slope over its curvature, which is 1 under a likelihood without a scale. */
    double dispersion = 1;

    /** The rows' mean curvature. */
    double curvature = 1;

    /** About the variance of the scores before anything is fitted; 0 until it is known. */
    double scale;

    /** The variance that is usual for each kind of group. */
    private final Map<Group.Kind, Variance> usual = new EnumMap<>(Group.Kind.class);

    /** The mean loss of the intercepts alone. */
    double constantLoss;

    Draft(Covariate.Layout layout, int features, int outputs, Workers workers) {
        this.outputs = outputs;
        this.features = features;
        passed = layout.passed();
        intercepts = new double[outputs];
        Effect[] curves = new Effect[layout.columns().size()];
        workers.run(
                curves.length,
                (c, worker) -> curves[c] = Effect.of(layout.columns().get(c).fine, outputs));
        Arrays.stream(curves).filter(curve -> !curve.groups.isEmpty()).forEach(effects::add);
        words = passed.length == 0 ? null : Group.even(Group.Kind.WORDS, 0, passed.length, outputs);
    }

    /** Returns the groups in the order of their columns. */
    List<Group> groups() {
        return Stream.concat(effects.stream().flatMap(effect -> effect.groups.stream()), Stream.ofNullable(words))
                .toList();
    }

    Variance usual(Group.Kind kind) {
        return usual.computeIfAbsent(kind, any -> new Variance());
    }

    @Nullable
    Group words() {
        return words;
    }

    Basis basis(List<Effect> some) {
        return new Basis(some.stream().map(effect -> effect.lattice).toList(), passed, features);
    }

    Matrix matrix(Matrix rows, Workers workers) {
        return basis(effects)
                .matrix(rows, effects.stream().map(Effect::components).toList(), workers);
    }

    /** Puts to use the components that so many rows can tell something about, up to a number of those that are shaped. */
    void activate(double rows, int most) {
        double[] variances = groups().stream()
                .filter(Group::isShaped)
                .flatMapToDouble(group -> Arrays.stream(group.variances()))
                .sorted()
                .toArray();
        double bar = Math.max(
                LEAST_FREEDOM * dispersion / (curvature * rows),
                variances.length > most ? variances[variances.length - most] : 0);
        groups().forEach(group -> group.activate(bar));
    }

    /** Returns the prior variance of each component in some groups. */
    static double[] variances(List<Group> groups) {
        return groups.stream()
                .flatMapToDouble(group -> {
                    double[] all = group.variances();
                    return Arrays.stream(group.cells).mapToDouble(cell -> all[cell]);
                })
                .toArray();
    }

    /** Returns the coefficients of each component in some groups, for each output. */
    double[] coefficients(List<Group> groups) {
        double[] all =
                new double[groups.stream().mapToInt(group -> group.cells.length).sum() * outputs];
        int at = 0;
        for (Group group : groups) {
            for (int cell : group.cells) {
                System.arraycopy(group.coefficients, cell * outputs, all, at, outputs);
                at += outputs;
            }
        }
        return all;
    }

    /** Returns all coefficients, and then the intercepts. */
    double[] point() {
        return DoubleStream.concat(Arrays.stream(coefficients(groups())), Arrays.stream(intercepts))
                .toArray();
    }

    void setPoint(double[] point) {
        int at = 0;
        for (Group group : groups()) {
            Arrays.fill(group.coefficients, 0);
            for (int cell : group.cells) {
                System.arraycopy(point, at, group.coefficients, cell * outputs, outputs);
                at += outputs;
            }
        }
        System.arraycopy(point, at, intercepts, 0, outputs);
    }
}
