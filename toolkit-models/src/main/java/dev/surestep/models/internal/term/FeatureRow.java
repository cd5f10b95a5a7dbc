package dev.surestep.models.internal.term;

import dev.surestep.models.internal.data.Variable;
import dev.surestep.models.internal.matrix.Matrix;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One row's features, in ascending order. It is a workspace for one thread. */
public final class FeatureRow {
    private final int[] features;
    private final double[] values;
    private int count;

    /** Makes room for so many values. */
    public FeatureRow(int room) {
        features = new int[room];
        values = new double[room];
    }

    /** Takes a row of a matrix whose column j is the feature {@code places[j]}, or none if that is −1; without places it is feature j. */
    public FeatureRow read(Matrix matrix, int row, int @Nullable [] places) {
        count = matrix.copyRow(row, features, values);
        if (places != null) {
            int stored = count;
            count = 0;
            for (int e = 0; e < stored; e++) {
                add(places[features[e]], values[e]);
            }
        }
        return this;
    }

    /** Adds a value to a feature, unless that is negative. Ascending features are fastest. */
    public void add(int feature, double value) {
        if (feature < 0 || value == 0) {
            return;
        }
        int at = count == 0 || features[count - 1] < feature ? count : place(feature);
        if (at == count || features[at] != feature) {
            System.arraycopy(features, at, features, at + 1, count - at);
            System.arraycopy(values, at, values, at + 1, count++ - at);
            features[at] = feature;
            values[at] = 0;
        }
        values[at] += value;
    }

    /** Returns the first entry whose feature is not before one. */
    private int place(int feature) {
        int found = feature < count && features[feature] == feature
                ? feature
                : Arrays.binarySearch(features, 0, count, feature);
        return found >= 0 ? found : -found - 1;
    }

    private double get(int feature) {
        int at = place(feature);
        return at < count && features[at] == feature ? values[at] : 0;
    }

    /** Returns a variable's value, or NaN if the row has none. */
    public double valueOf(Variable variable) {
        if (variable.kind() == Variable.Kind.NUMBER) {
            return variable.gap() >= 0 && get(variable.gap()) != 0 ? Double.NaN : get(variable.first());
        }
        for (int at = place(variable.first()); at < count && features[at] < variable.first() + variable.count(); at++) {
            if (values[at] != 0) {
                return features[at] - variable.first();
            }
        }
        return Double.NaN;
    }

    public int count() {
        return count;
    }

    public int feature(int at) {
        return features[at];
    }

    public double value(int at) {
        return values[at];
    }
}
