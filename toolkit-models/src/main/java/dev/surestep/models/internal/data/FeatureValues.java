package dev.surestep.models.internal.data;

import dev.surestep.models.internal.Limits;
import java.util.Arrays;

/** A growing list of features with values other than zero. */
public final class FeatureValues {
    private int[] features = new int[4];
    private double[] values = new double[4];
    private int size;

    public void add(int feature, double value) {
        if (value == 0) {
            return;
        }
        if (size == features.length) {
            features = Arrays.copyOf(features, (int) Math.min(Limits.ARRAY, size + size / 2L));
            values = Arrays.copyOf(values, features.length);
        }
        features[size] = feature;
        values[size++] = value;
    }

    public int size() {
        return size;
    }

    public int feature(int at) {
        return features[at];
    }

    public double value(int at) {
        return values[at];
    }

    /** Puts some entries after the {@code count} that two arrays hold, and returns the new count. */
    public int copy(int from, int to, int[] allFeatures, double[] allValues, int count) {
        for (int at = from; at < to; at++) {
            allFeatures[count + at - from] = features[at];
            allValues[count + at - from] = values[at];
        }
        return count + to - from;
    }

    public int[] features() {
        return Arrays.copyOf(features, size);
    }

    public double[] values() {
        return Arrays.copyOf(values, size);
    }
}
