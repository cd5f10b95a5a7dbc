package dev.surestep.models.internal.network;

import dev.surestep.core.internal.Seeds;
import dev.surestep.models.Activation;

/** The random start of a network. */
record FirstWeights(WeightLayout layout, Activation activation, long seed) {
    /** Of the first layer's sums, given many inputs. Larger ones add curvature to the next layer, and shorten all steps. */
    private static final double FIRST_VARIANCE = 0.25;

    /** More units than this do not divide the inputs more finely: a finer start fits noise. */
    private static final int MOST_DIVIDING_UNITS = 100;

    /**
     * Draws uniform weights that keep the variance of the sums about the same from layer to layer.
     *
     * @param inputVariance the inputs' total variance, which counts those that vary
     * @param spread whether the first layer's units bend at different places, rather than all at the inputs' mean
     */
    double[] draw(double inputVariance, boolean spread) {
        double inputs = Math.max(1, inputVariance);
        double first = FIRST_VARIANCE / inputs * (spread ? Math.pow(sharpness(inputs), 2) : 1);
        double[] point = new double[layout.dimension()];
        fill(point, 0, spread ? layout.start(1) : layout.biases(0), first);
        for (int layer = 1; layer < layout.layers(); layer++) {
            double variance = (layer == layout.layers() - 1 ? 1 : gain()) / layout.inputs(layer);
            fill(point, layout.start(layer), layout.biases(layer), variance);
        }
        // A rare input has few rows in which to unlearn its random weights.
        fill(point, layout.denseSize(), point.length, first / 10);
        return point;
    }

    /**
     * As Nguyen and Widrow do, lets h units over d inputs each answer for a slice about 1/h^(1/d) wide. Gentler units
     * are nearly linear on the data, and the fit then rests on the best line. The exponents were chosen on sines,
     * spirals, checkerboards and small noisy tables. With many inputs the factor is close to 1.
     */
    private double sharpness(double inputs) {
        double slices = Math.pow(Math.min(layout.outputs(0), MOST_DIVIDING_UNITS), 0.7 / inputs);
        return switch (activation) {
            case RELU -> Math.sqrt(slices);
            case TANH -> slices;
            case SIGMOID -> 2 * slices - 1;
        };
    }

    private double gain() {
        return switch (activation) {
            case RELU -> 2;
            case TANH -> 1;
            case SIGMOID -> 16;
        };
    }

    private void fill(double[] point, int begin, int end, double variance) {
        long stream = Seeds.mix(seed, Long.MIN_VALUE + 1);
        double bound = Math.sqrt(3 * variance);
        for (int j = begin; j < end; j++) {
            point[j] = bound * (2 * Seeds.uniform(stream, j) - 1);
        }
    }
}
