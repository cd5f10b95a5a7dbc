package dev.surestep.models.internal.term;

import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.data.Field;
import dev.surestep.models.internal.data.Schema;
import dev.surestep.models.internal.matrix.ColumnBlocks;
import dev.surestep.models.internal.matrix.Components;
import dev.surestep.models.internal.matrix.HatMatrix;
import dev.surestep.models.internal.matrix.Matrices;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.storage.Doubles;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The way from a row's features to the inputs of a model's first layer: the hats of each lattice, and then some features as they are. */
public final class Basis implements Serializable {
    private static final long serialVersionUID = 1;

    /** That of a linear model, whose inputs are the features. */
    public static final Basis NONE = new Basis(List.of(), new int[0], -1);

    private static final int CHUNK_ROWS = 4096;

    private final List<Lattice> lattices;
    private final int[] passed;
    private final boolean isNone;

    /** Each feature's place among those that are passed, or −1. */
    private final int[] places;

    private final List<Axis> axes;
    private final List<HatMatrix.Block> blocks;

    /** Takes the lattices, the ascending features that are passed on as they are, and the number of all features. */
    public Basis(List<Lattice> lattices, int[] passed, int features) {
        this.lattices = List.copyOf(lattices);
        this.passed = passed;
        isNone = features < 0;
        places = new int[passed.length == 0 ? 0 : features];
        Arrays.fill(places, -1);
        for (int j = 0; j < passed.length; j++) {
            places[passed[j]] = j;
        }
        axes = lattices.stream()
                .flatMap(lattice -> lattice.axes().stream())
                .distinct()
                .toList();
        Map<Axis, Integer> numbers = new HashMap<>();
        axes.forEach(axis -> numbers.put(axis, numbers.size()));
        blocks = lattices.stream()
                .map(lattice -> new HatMatrix.Block(
                        numbers.getOrDefault(lattice.down(), HatMatrix.NO_AXIS),
                        numbers.getOrDefault(lattice.across(), 0),
                        lattice.hats()))
                .toList();
    }

    public boolean isNone() {
        return isNone;
    }

    public List<Lattice> lattices() {
        return lattices;
    }

    public int[] passed() {
        return passed;
    }

    public List<Axis> axes() {
        return axes;
    }

    /** Returns the places of each lattice's axes among all. */
    public List<HatMatrix.Block> blocks() {
        return blocks;
    }

    /** Returns the number of inputs. */
    public int width(Schema schema) {
        return isNone()
                ? schema.columns()
                : lattices.stream().mapToInt(Lattice::width).sum() + passed.length;
    }

    /** Returns the input that each feature is passed to, or −1. */
    public int[] inputsOf(Schema schema) {
        int first = width(schema) - passed.length;
        return IntStream.range(0, schema.columns())
                .map(feature -> isNone
                        ? feature
                        : feature < places.length && places[feature] >= 0 ? first + places[feature] : -1)
                .toArray();
    }

    /** Returns the terms in the order of their inputs. */
    public List<Summand> terms(Schema schema) {
        List<Summand> terms = new ArrayList<>(lattices);
        IntPredicate isPassed = feature -> isNone() || (feature < places.length && places[feature] >= 0);
        if (schema instanceof Schema.Named named) {
            int first = 0;
            for (Field field : named.fields()) {
                if (isPassed.test(first)) {
                    terms.add(new Slopes(field.name(), first, field.width(), field.variables(first)));
                }
                first += field.width();
            }
        } else {
            schema.variables().stream()
                    .filter(variable -> isPassed.test(variable.first()))
                    .forEach(
                            variable -> terms.add(new Slopes(variable.name(), variable.first(), 1, List.of(variable))));
        }
        return terms;
    }

    /** Returns the most inputs that a row with so many features sets. */
    public int room(int features) {
        return 4 * lattices.size() + features;
    }

    /** Writes a row's inputs in ascending order, and returns their count. */
    public int encode(FeatureRow row, int[] inputs, double[] values) {
        double[] positions = new double[axes.size()];
        Arrays.setAll(
                positions, a -> axes.get(a).position(row.valueOf(axes.get(a).variable())));
        int count = 0;
        int first = 0;
        for (HatMatrix.Block block : blocks) {
            count = block.components()
                    .copy(
                            block.down() == HatMatrix.NO_AXIS ? 0 : positions[block.down()],
                            positions[block.across()],
                            first,
                            inputs,
                            values,
                            count);
            first += block.components().count();
        }
        return pass(row, first, inputs, values, count);
    }

    private int pass(FeatureRow row, int first, int[] inputs, double[] values, int count) {
        int end = count;
        for (int e = 0; (isNone() || passed.length > 0) && e < row.count(); e++) {
            int place = isNone() ? row.feature(e) : places[row.feature(e)];
            if (place >= 0 && row.value(e) != 0) {
                inputs[end] = first + place;
                values[end++] = row.value(e);
            }
        }
        return end;
    }

    /** Returns the inputs of some rows; {@code features} is as in {@link FeatureRow#read}. */
    public Matrix matrix(Matrix rows, int @Nullable [] features) {
        return beside(hats(rows, features, new Workers(1)), rows, features, new Workers(1));
    }

    /** Returns some rows with other components in place of each lattice's hats. */
    public Matrix matrix(Matrix rows, List<Components> components, Workers workers) {
        HatMatrix hats = hats(rows, null, workers)
                .with(IntStream.range(0, blocks.size())
                        .mapToObj(b -> new HatMatrix.Block(
                                blocks.get(b).down(), blocks.get(b).across(), components.get(b)))
                        .toList());
        return beside(hats, rows, null, workers);
    }

    /** Returns the lattices' inputs alone. */
    public HatMatrix hats(Matrix rows, int @Nullable [] features, Workers workers) {
        Doubles positions = Doubles.zeros((long) axes.size() * rows.rows());
        workers.run((rows.rows() + CHUNK_ROWS - 1) / CHUNK_ROWS, (chunk, worker) -> {
            FeatureRow row = new FeatureRow(rows.columns());
            for (int i = chunk * CHUNK_ROWS; i < Math.min(rows.rows(), (chunk + 1L) * CHUNK_ROWS); i++) {
                locate(row.read(rows, i, features), positions, i, rows.rows());
            }
        });
        return new HatMatrix(rows.rows(), positions, blocks);
    }

    private void locate(FeatureRow row, Doubles positions, long at, long stride) {
        for (int a = 0; a < axes.size(); a++) {
            positions.set(
                    at + a * stride,
                    axes.get(a).position(row.valueOf(axes.get(a).variable())));
        }
    }

    private Matrix beside(HatMatrix hats, Matrix rows, int @Nullable [] features, Workers workers) {
        if (passed.length == 0) {
            return hats;
        }
        ThreadLocal<FeatureRow> own = ThreadLocal.withInitial(() -> new FeatureRow(rows.columns()));
        return ColumnBlocks.of(List.of(
                hats,
                Matrices.compressed(
                        rows.rows(),
                        passed.length,
                        workers,
                        (i, inputs, values) -> pass(own.get().read(rows, i, features), 0, inputs, values, 0))));
    }
}
