package dev.surestep.models.internal.network;

import dev.surestep.models.Activation;
import java.nio.FloatBuffer;

/** Loops over {@code float[]}, kept simple enough for the compiler to vectorise. */
final class Floats {
    private Floats() {}

    /** Adds {@code factor·b} to the first {@code b.length} entries of {@code a}. */
    static void add(float[] a, float factor, float[] b) {
        for (int j = 0; j < b.length; j++) {
            a[j] += factor * b[j];
        }
    }

    static double squaredNorm(float[] a, int length) {
        double even = 0;
        double odd = length % 2 == 0 ? 0 : (double) a[length - 1] * a[length - 1];
        for (int j = 0; j < length - 1; j += 2) {
            even += (double) a[j] * a[j];
            odd += (double) a[j + 1] * a[j + 1];
        }
        return even + odd;
    }

    static void narrow(double[] from, int at, float[] to, int length) {
        for (int j = 0; j < length; j++) {
            to[j] = (float) from[at + j];
        }
    }

    static void widen(float[] from, double[] to, int at, int length) {
        for (int j = 0; j < length; j++) {
            to[at + j] = from[j];
        }
    }

    static void widen(FloatBuffer from, double[] to) {
        for (int j = 0; j < from.capacity(); j++) {
            to[j] = from.get(j);
        }
    }

    /** Applies an activation in place. {@code Math.exp} is many times faster than {@code Math.tanh}. */
    static void activate(Activation activation, float[] sums, int length) {
        switch (activation) {
            case RELU -> {
                for (int j = 0; j < length; j++) {
                    sums[j] = Math.max(sums[j], 0);
                }
            }
            case TANH -> {
                for (int j = 0; j < length; j++) {
                    sums[j] = (float) (1 - 2 / (1 + Math.exp(2.0 * sums[j])));
                }
            }
            case SIGMOID -> {
                for (int j = 0; j < length; j++) {
                    sums[j] = (float) (1 / (1 + Math.exp(-sums[j])));
                }
            }
        }
    }

    /** Multiplies slopes by an activation's derivative, which follows from its outputs. */
    static void chain(Activation activation, float[] outputs, float[] slopes, int length) {
        switch (activation) {
            case RELU -> {
                // A branch on the sign would be mispredicted half the time.
                for (int j = 0; j < length; j++) {
                    slopes[j] *= Math.min(outputs[j] * Float.MAX_VALUE, 1);
                }
            }
            case TANH -> {
                for (int j = 0; j < length; j++) {
                    slopes[j] *= 1 - outputs[j] * outputs[j];
                }
            }
            case SIGMOID -> {
                for (int j = 0; j < length; j++) {
                    slopes[j] *= outputs[j] * (1 - outputs[j]);
                }
            }
        }
    }
}
