package dev.surestep.core.internal;

/** Arithmetic on {@code double[]}. Methods that return a vector leave their arguments alone. */
public final class Vectors {
    private Vectors() {}

    public static double dot(double[] a, double[] b) {
        return dot(a, b, a.length);
    }

    /** Returns the dot product of the first {@code length} entries. Four sums hide the latency of addition. */
    public static double dot(double[] a, double[] b, int length) {
        double sum0 = 0;
        double sum1 = 0;
        double sum2 = 0;
        double sum3 = 0;
        int j = 0;
        for (; j < length - 3; j += 4) {
            sum0 += a[j] * b[j];
            sum1 += a[j + 1] * b[j + 1];
            sum2 += a[j + 2] * b[j + 2];
            sum3 += a[j + 3] * b[j + 3];
        }
        for (; j < length; j++) {
            sum0 += a[j] * b[j];
        }
        return (sum0 + sum1) + (sum2 + sum3);
    }

    public static double sum(double[] a) {
        double even = 0;
        double odd = 0;
        int j = 0;
        for (; j < a.length - 1; j += 2) {
            even += a[j];
            odd += a[j + 1];
        }
        return even + odd + (j < a.length ? a[j] : 0);
    }

    public static double sumOfMagnitudes(double[] a) {
        double sum = 0;
        for (double entry : a) {
            sum += Math.abs(entry);
        }
        return sum;
    }

    public static double squaredNorm(double[] a) {
        return dot(a, a);
    }

    /** Returns the squared norm of the entries from {@code begin} to {@code end}. */
    public static double squaredNorm(double[] a, int begin, int end) {
        double sum0 = 0;
        double sum1 = 0;
        double sum2 = 0;
        double sum3 = 0;
        int j = begin;
        for (; j < end - 3; j += 4) {
            sum0 += a[j] * a[j];
            sum1 += a[j + 1] * a[j + 1];
            sum2 += a[j + 2] * a[j + 2];
            sum3 += a[j + 3] * a[j + 3];
        }
        for (; j < end; j++) {
            sum0 += a[j] * a[j];
        }
        return (sum0 + sum1) + (sum2 + sum3);
    }

    /** Returns the Euclidean norm, also where the squares of the entries overflow or vanish. */
    public static double norm(double[] a) {
        double squares = dot(a, a);
        if (squares >= Double.MIN_NORMAL && squares <= Double.MAX_VALUE) {
            return Math.sqrt(squares);
        }
        double scale = squares > 1 ? 0x1p-600 : 0x1p600;
        double scaledSquares = 0;
        for (double entry : a) {
            scaledSquares += (scale * entry) * (scale * entry);
        }
        return Math.sqrt(scaledSquares) / scale;
    }

    /** Returns the largest magnitude among the first {@code length} entries. */
    public static double largest(double[] a, int length) {
        double largest = 0;
        for (int j = 0; j < length; j++) {
            if (Math.abs(a[j]) > largest) {
                largest = Math.abs(a[j]);
            }
        }
        return largest;
    }

    /** Adds {@code factor·b} to {@code a} in place. */
    public static void add(double[] a, double factor, double[] b) {
        for (int j = 0; j < a.length; j++) {
            a[j] += factor * b[j];
        }
    }

    /** Moves {@code a} in place by a share of its way to {@code b}, which may be longer. */
    public static void moveTowards(double[] a, double share, double[] b) {
        for (int j = 0; j < a.length; j++) {
            a[j] += share * (b[j] - a[j]);
        }
    }

    public static double squaredDistance(double[] a, double[] b) {
        double even = 0;
        double odd = 0;
        int j = 0;
        for (; j < a.length - 1; j += 2) {
            even += (a[j] - b[j]) * (a[j] - b[j]);
            odd += (a[j + 1] - b[j + 1]) * (a[j + 1] - b[j + 1]);
        }
        return even + odd + (j < a.length ? (a[j] - b[j]) * (a[j] - b[j]) : 0);
    }

    /** Multiplies {@code a} by {@code factor} in place. */
    public static void scale(double[] a, double factor) {
        for (int j = 0; j < a.length; j++) {
            a[j] *= factor;
        }
    }

    /** Returns {@code a + factor·b}. */
    public static double[] plus(double[] a, double factor, double[] b) {
        double[] sum = new double[a.length];
        for (int j = 0; j < a.length; j++) {
            sum[j] = a[j] + factor * b[j];
        }
        return sum;
    }

    public static double[] minus(double[] a, double[] b) {
        return plus(a, -1, b);
    }

    /** Returns a with each entry moved by some rounding errors, of 1 if it is smaller than that. */
    public static double[] nudged(double[] a, int roundings) {
        double[] moved = new double[a.length];
        for (int j = 0; j < a.length; j++) {
            moved[j] = a[j] + roundings * Math.ulp(Math.max(1, Math.abs(a[j])));
        }
        return moved;
    }

    public static boolean isFinite(double[] a) {
        // A sum has no branches, and is finite only if every entry is.
        if (Double.isFinite(sum(a))) {
            return true;
        }
        for (double entry : a) {
            if (!Double.isFinite(entry)) {
                return false;
            }
        }
        return true;
    }
}
