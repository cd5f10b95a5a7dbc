package dev.surestep.models.internal.additive;

import dev.surestep.models.internal.data.Variable;
import dev.surestep.models.internal.matrix.Components;
import dev.surestep.models.internal.term.Lattice;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A curve, a category's effects or a pair, while its strengths are being chosen. */
final class Effect {
    final Lattice lattice;
    final List<Margin> margins;
    final List<Group> groups;

    /** The vectors along each axis; none for a category, whose components are its levels. */
    final double[][] down;

    final double[][] across;

    /** The standard error at each slot, once it is known. */
    double[] errors = {};

    private Effect(List<Margin> margins, double[][] down, double[][] across, List<Group> groups) {
        this.margins = margins;
        this.down = down;
        this.across = across;
        this.groups = groups;
        lattice = new Lattice(margins.size() > 1 ? margins.get(0).axis : null, margins.get(margins.size() - 1).axis);
    }

    /** Returns the effect of one variable. A number has its spectrum, itself and its gaps, each with a strength of its own. */
    static Effect of(Margin margin, int outputs) {
        double[][] constant = Margin.Spectrum.CONSTANT.vectors();
        if (!margin.axis.isOrdered()) {
            return new Effect(
                    List.of(margin),
                    constant,
                    new double[0][],
                    List.of(Group.even(Group.Kind.LEVELS, 0, margin.axis.slots(), outputs)));
        }
        Margin.Spectrum spectrum = margin.spectrum(false);
        List<double[]> vectors = new ArrayList<>(List.of(spectrum.vectors()));
        List<Group> groups = new ArrayList<>();
        if (spectrum.size() > 0) {
            groups.add(new Group(
                    spectrum.size() > 1 ? Group.Kind.CURVE : Group.Kind.LINE,
                    0,
                    new double[1],
                    spectrum.logVariances(),
                    outputs));
        }
        if (spectrum.size() > 1 && margin.axis.variable().kind() == Variable.Kind.NUMBER) {
            groups.add(Group.even(Group.Kind.LINE, vectors.size(), 1, outputs));
            vectors.add(margin.line());
        }
        if (margin.hasGaps()) {
            groups.add(Group.even(Group.Kind.LEVELS, vectors.size(), 1, outputs));
            vectors.add(margin.indicator(margin.axis.knots()));
        }
        return new Effect(List.of(margin), constant, vectors.toArray(double[][]::new), groups);
    }

    /** Returns a pair, which has no part that is constant along either axis. */
    static Effect of(Covariate first, Covariate second, int outputs) {
        Margin.Spectrum down = first.spectrum();
        Margin.Spectrum across = second.spectrum();
        return new Effect(
                List.of(first.coarse, second.coarse),
                down.vectors(),
                across.vectors(),
                List.of(new Group(Group.Kind.PAIR, 0, down.logVariances(), across.logVariances(), outputs)));
    }

    boolean isPair() {
        return margins.size() > 1;
    }

    List<Variable> variables() {
        return margins.stream().map(margin -> margin.axis.variable()).toList();
    }

    /** Returns the components in use. */
    Components components() {
        return across.length == 0
                ? lattice.hats()
                : Components.of(
                        down,
                        across,
                        groups.stream()
                                .flatMapToInt(
                                        group -> Arrays.stream(group.cells).map(cell -> cell + group.offset))
                                .toArray());
    }

    double freedom() {
        return groups.stream().mapToDouble(group -> group.freedom).sum();
    }

    double variance() {
        return groups.stream().mapToDouble(group -> group.variance.value).sum();
    }
}
