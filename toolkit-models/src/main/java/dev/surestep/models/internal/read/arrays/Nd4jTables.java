package dev.surestep.models.internal.read.arrays;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.data.Labels;
import dev.surestep.models.internal.data.SideColumn;
import dev.surestep.models.internal.data.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.dataset.api.DataSet;

/** Copies ND4J's arrays and batches into one table. */
public final class Nd4jTables {
    private final List<double[]> features = new ArrayList<>();
    /** A row's one label or its one-hot classes; empty if it has none. */
    private final List<double[]> labels = new ArrayList<>();
    /** A row's label mask; empty if it has none. */
    private final List<double[]> masks = new ArrayList<>();

    private Nd4jTables() {}

    public static Table of(INDArray features, @Nullable INDArray labels) {
        Nd4jTables rows = new Nd4jTables();
        rows.add(features, labels, null);
        return rows.table();
    }

    public static Table of(Iterator<? extends DataSet> batches) {
        Nd4jTables rows = new Nd4jTables();
        while (batches.hasNext()) {
            DataSet batch = batches.next();
            if (batch.getFeaturesMaskArray() != null) {
                throw new BadInputException("data: a mask on the features is for sequences, which cannot be read");
            }
            if (!batch.isEmpty()) {
                rows.add(batch.getFeatures(), batch.getLabels(), batch.getLabelsMaskArray());
            }
        }
        return rows.table();
    }

    private void add(INDArray batch, @Nullable INDArray batchLabels, @Nullable INDArray mask) {
        if (batch.rank() != 2) {
            throw new BadInputException(
                    "data: the features must be a matrix, but have shape " + Arrays.toString(batch.shape()));
        }
        if (!batch.isEmpty()) {
            int rows = (int) batch.size(0);
            features.addAll(byRow(batch, rows, "features"));
            labels.addAll(byRow(batchLabels, rows, "labels"));
            masks.addAll(byRow(mask, rows, "label masks"));
        }
    }

    private static List<double[]> byRow(@Nullable INDArray array, int rows, String what) {
        if (array != null && array.length() != rows && (array.rank() != 2 || array.size(0) != rows)) {
            throw new BadInputException("data: there are " + rows + " rows, but the " + what + " have shape "
                    + Arrays.toString(array.shape()));
        }
        double[] flat = array == null ? new double[0] : array.dup('c').data().asDouble();
        int width = flat.length / rows;
        return IntStream.range(0, rows)
                .mapToObj(row -> Arrays.copyOfRange(flat, row * width, (row + 1) * width))
                .toList();
    }

    private Table table() {
        double[] weights =
                IntStream.range(0, masks.size()).mapToDouble(this::weight).toArray();
        Table table = ArrayTables.of(features.toArray(double[][]::new), labels(weights));
        return Arrays.stream(weights).allMatch(weight -> weight == 1) ? table : table.with(SideColumn.WEIGHT, weights);
    }

    private double weight(int row) {
        double[] mask = masks.get(row);
        if (Arrays.stream(mask).distinct().count() > 1) {
            throw new BadInputException("labels, row " + row + ": a label mask must have one value for the whole row");
        }
        return mask.length == 0 ? 1 : mask[0];
    }

    private Labels labels(double[] weights) {
        int width = labels.stream().mapToInt(label -> label.length).max().orElse(0);
        if (width == 0) {
            return ArrayTables.missing(labels.size());
        }
        double[] values = new double[labels.size()];
        for (int row = 0; row < values.length; row++) {
            double[] label = labels.get(row);
            if (label.length != width) {
                throw new BadInputException(
                        "labels, row " + row + ": it has " + label.length + " columns, but others have " + width);
            }
            values[row] = width == 1 ? label[0] : hot(label);
            if (weights[row] > 0 && width > 1 && Double.isNaN(values[row])) {
                throw new BadInputException(
                        "labels, row " + row + ": labels with several columns must hold one 1 and otherwise 0");
            }
        }
        // A masked row may hold anything. It borrows a real label, so that it brings no class of its own.
        int real = IntStream.range(0, values.length)
                .filter(row -> weights[row] > 0)
                .findFirst()
                .orElse(0);
        Arrays.setAll(values, row -> values[weights[row] == 0 ? real : row]);
        return new Labels(Labels.ofNumbers(values).values(), Map.of(), null, null, width > 1 ? width : 0);
    }

    /** Returns the position of the only 1 among zeros, or NaN. */
    private static double hot(double[] entries) {
        int[] hot =
                IntStream.range(0, entries.length).filter(j -> entries[j] != 0).toArray();
        return hot.length == 1 && entries[hot[0]] == 1 ? hot[0] : Double.NaN;
    }
}
