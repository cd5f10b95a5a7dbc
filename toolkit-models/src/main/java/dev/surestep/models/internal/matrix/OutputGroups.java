package dev.surestep.models.internal.matrix;

import org.jspecify.annotations.Nullable;

/** One sparse row's products with several outputs, taken in groups whose sums or slopes stay in registers. */
record OutputGroups(int[] indices, double @Nullable [] values, int outputs) {
    /** Sets the scores of the row with the entries from {@code begin} to {@code end}. */
    void scores(int begin, int end, double[] weights, double[] scores, int at) {
        for (int first = 0, size; first < outputs; first += size) {
            size = groupSize(first);
            switch (size) {
                case 8 -> eightScores(begin, end, weights, first, scores, at + first);
                case 3 -> threeScores(begin, end, weights, first, scores, at + first);
                default -> twoScores(begin, end, weights, first, scores, at + first);
            }
        }
    }

    /** Adds that row times each output's slope to {@code sum}. */
    void addRow(int begin, int end, double[] slopes, int at, double[] sum) {
        for (int first = 0, size; first < outputs; first += size) {
            size = groupSize(first);
            switch (size) {
                case 8 -> addEight(begin, end, slopes, at + first, first, sum);
                case 3 -> addThree(begin, end, slopes, at + first, first, sum);
                default -> addTwo(begin, end, slopes, at + first, first, sum);
            }
        }
    }

    /** Never leaves a single output. */
    private int groupSize(int first) {
        int left = outputs - first;
        return left == 8 || left > 9 ? 8 : left == 2 || left == 4 ? 2 : 3;
    }

    private void eightScores(int begin, int end, double[] weights, int first, double[] scores, int at) {
        double sum0 = 0;
        double sum1 = 0;
        double sum2 = 0;
        double sum3 = 0;
        double sum4 = 0;
        double sum5 = 0;
        double sum6 = 0;
        double sum7 = 0;
        for (int e = begin; e < end; e++) {
            double value = values == null ? 1 : values[e];
            int source = indices[e] * outputs + first;
            sum0 += value * weights[source];
            sum1 += value * weights[source + 1];
            sum2 += value * weights[source + 2];
            sum3 += value * weights[source + 3];
            sum4 += value * weights[source + 4];
            sum5 += value * weights[source + 5];
            sum6 += value * weights[source + 6];
            sum7 += value * weights[source + 7];
        }
        scores[at] = sum0;
        scores[at + 1] = sum1;
        scores[at + 2] = sum2;
        scores[at + 3] = sum3;
        scores[at + 4] = sum4;
        scores[at + 5] = sum5;
        scores[at + 6] = sum6;
        scores[at + 7] = sum7;
    }

    private void threeScores(int begin, int end, double[] weights, int first, double[] scores, int at) {
        double sum0 = 0;
        double sum1 = 0;
        double sum2 = 0;
        for (int e = begin; e < end; e++) {
            double value = values == null ? 1 : values[e];
            int source = indices[e] * outputs + first;
            sum0 += value * weights[source];
            sum1 += value * weights[source + 1];
            sum2 += value * weights[source + 2];
        }
        scores[at] = sum0;
        scores[at + 1] = sum1;
        scores[at + 2] = sum2;
    }

    private void twoScores(int begin, int end, double[] weights, int first, double[] scores, int at) {
        double sum0 = 0;
        double sum1 = 0;
        for (int e = begin; e < end; e++) {
            double value = values == null ? 1 : values[e];
            int source = indices[e] * outputs + first;
            sum0 += value * weights[source];
            sum1 += value * weights[source + 1];
        }
        scores[at] = sum0;
        scores[at + 1] = sum1;
    }

    private void addEight(int begin, int end, double[] slopes, int at, int first, double[] sum) {
        double slope0 = slopes[at];
        double slope1 = slopes[at + 1];
        double slope2 = slopes[at + 2];
        double slope3 = slopes[at + 3];
        double slope4 = slopes[at + 4];
        double slope5 = slopes[at + 5];
        double slope6 = slopes[at + 6];
        double slope7 = slopes[at + 7];
        for (int e = begin; e < end; e++) {
            double value = values == null ? 1 : values[e];
            int target = indices[e] * outputs + first;
            sum[target] += slope0 * value;
            sum[target + 1] += slope1 * value;
            sum[target + 2] += slope2 * value;
            sum[target + 3] += slope3 * value;
            sum[target + 4] += slope4 * value;
            sum[target + 5] += slope5 * value;
            sum[target + 6] += slope6 * value;
            sum[target + 7] += slope7 * value;
        }
    }

    private void addThree(int begin, int end, double[] slopes, int at, int first, double[] sum) {
        double slope0 = slopes[at];
        double slope1 = slopes[at + 1];
        double slope2 = slopes[at + 2];
        for (int e = begin; e < end; e++) {
            double value = values == null ? 1 : values[e];
            int target = indices[e] * outputs + first;
            sum[target] += slope0 * value;
            sum[target + 1] += slope1 * value;
            sum[target + 2] += slope2 * value;
        }
    }

    private void addTwo(int begin, int end, double[] slopes, int at, int first, double[] sum) {
        double slope0 = slopes[at];
        double slope1 = slopes[at + 1];
        for (int e = begin; e < end; e++) {
            double value = values == null ? 1 : values[e];
            int target = indices[e] * outputs + first;
            sum[target] += slope0 * value;
            sum[target + 1] += slope1 * value;
        }
    }
}
