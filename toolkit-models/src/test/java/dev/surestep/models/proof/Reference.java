package dev.surestep.models.proof;

import dev.surestep.models.Model;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * An independent view of a problem that shares no code with the product. Scores and sums are kept in twice the working
 * precision, and a plain Newton's method, with each absolute value rounded less and less, looks for a lower objective. On wide data
 * each of its steps moves the coordinates with the steepest slopes.
 */
final class Reference {
    private static final MathContext DIGITS = new MathContext(60);

    private static final int MOST_MOVED = 44;

    private final int[][] stored;
    private final AwkwardProblem problem;
    private final String name;
    private final double setting;
    private final int outputs;
    private final int width;
    private final double[] centres;
    private final double[][] rows;
    private final double totalWeight;

    Reference(AwkwardProblem problem) {
        this.problem = problem;
        String[] parts = problem.loss.split("=");
        name = parts[0];
        setting = parts.length > 1 ? Double.parseDouble(parts[1]) : 0;
        outputs = problem.classes > 2 ? problem.classes : 1;
        width = problem.rows[0].length + 1;
        totalWeight = Arrays.stream(problem.weights).sum();
        centres = new double[width];
        for (int j = 0; problem.intercept && j < width - 1; j++) {
            int column = j;
            double median = Arrays.stream(problem.rows)
                    .mapToDouble(row -> row[column])
                    .sorted()
                    .toArray()[problem.rows.length / 2];
            centres[j] = Math.abs(median) > 1e8 ? Math.rint(median) : 0;
        }
        rows = new double[problem.rows.length][width];
        for (int i = 0; i < rows.length; i++) {
            for (int j = 0; j < width - 1; j++) {
                rows[i][j] = problem.rows[i][j] - centres[j];
            }
            rows[i][width - 1] = problem.intercept ? 1 : 0;
        }
        stored = Arrays.stream(rows)
                .map(row -> IntStream.range(0, width).filter(j -> row[j] != 0).toArray())
                .toArray(int[][]::new);
    }

    /** Returns a model as a point, whose entry for output c and column j is at c·width + j. */
    double[] pointOf(Model model) {
        double[] x = new double[outputs * width];
        for (int c = 0; c < outputs; c++) {
            BigDecimal intercept = new BigDecimal(model.intercepts()[c]);
            for (int j = 0; j < width - 1; j++) {
                x[c * width + j] = model.weights()[c][j];
                intercept = intercept.add(new BigDecimal(centres[j]).multiply(new BigDecimal(x[c * width + j])));
            }
            x[c * width + width - 1] = intercept.doubleValue();
        }
        return x;
    }

    double objective(double[] x) {
        return Arrays.equals(x, clipped(x)) ? evaluate(x, 0, null, null) : Double.POSITIVE_INFINITY;
    }

    private double[] clipped(double[] x) {
        return IntStream.range(0, x.length)
                .mapToDouble(j ->
                        j % width == width - 1 || (x[j] >= problem.lower[j % width] && x[j] <= problem.upper[j % width])
                                ? x[j]
                                : Math.max(problem.lower[j % width], Math.min(problem.upper[j % width], x[j])))
                .toArray();
    }

    /** Returns the least objective that can be found from a point. */
    double least(double[] start) {
        double[] x = start;
        double least = objective(x);
        boolean smooth =
                problem.l1 == 0 && !List.of("hinge", "absolute", "quantile").contains(name);
        boolean isWide = x.length > MOST_MOVED;
        for (double share = smooth ? 1e-11 : 1e-5; share > 1e-12 && least > 0; share /= isWide ? 300 : 10) {
            for (int steps = 0; steps < (isWide ? 2 : smooth ? 12 : 5); steps++) {
                double[] next = newtonStep(x, share * least);
                if (next == null) {
                    break;
                }
                x = next;
                least = Math.min(least, objective(x));
            }
        }
        return least;
    }

    private double[] newtonStep(double[] x, double rounding) {
        double[] gradient = new double[x.length];
        double value = evaluate(x, rounding, gradient, null);
        double[] nudged = clipped(IntStream.range(0, x.length)
                .mapToDouble(j -> x[j] - 1e-9 * Math.signum(gradient[j]))
                .toArray());
        int[] moved = IntStream.range(0, x.length)
                .filter(j -> nudged[j] != x[j] || Math.abs(x[j]) > 1)
                .boxed()
                .sorted(Comparator.comparingDouble(j -> -Math.abs(gradient[j])))
                .limit(MOST_MOVED)
                .mapToInt(j -> j)
                .sorted()
                .toArray();
        Curvatures hessian = new Curvatures(x.length, moved);
        evaluate(x, rounding, new double[x.length], hessian);
        double[] solution = solve(
                hessian.matrix,
                Arrays.stream(moved).mapToDouble(j -> gradient[j]).toArray());
        double[] step = new double[x.length];
        IntStream.range(0, moved.length).forEach(i -> step[moved[i]] = solution[i]);
        double expected = IntStream.range(0, x.length)
                .mapToDouble(j -> step[j] * gradient[j])
                .sum();
        for (double size = 1; size * expected > 0.01 * rounding && size > 1e-12; size /= 4) {
            double[] next = x.clone();
            for (int j = 0; j < x.length; j++) {
                next[j] -= size * step[j];
            }
            if (evaluate(clipped(next), rounding, null, null) < value) {
                return clipped(next);
            }
        }
        return null;
    }

    /** The Hessian among some coordinates. */
    private static final class Curvatures {
        final int[] places;
        final double[][] matrix;

        Curvatures(int dimension, int[] moved) {
            places = IntStream.range(0, dimension)
                    .map(j -> Arrays.binarySearch(moved, j))
                    .toArray();
            matrix = new double[moved.length][moved.length];
        }

        void add(int a, int b, double entry) {
            if (places[a] >= 0 && places[b] >= 0) {
                matrix[places[a]][places[b]] += entry;
            }
        }
    }

    private static double[] solve(double[][] matrix, double[] vector) {
        int size = vector.length;
        if (!Arrays.stream(matrix).flatMapToDouble(Arrays::stream).allMatch(Double::isFinite)) {
            return new double[size];
        }
        BigDecimal[][] system = new BigDecimal[size][size + 1];
        for (int i = 0; i < size; i++) {
            matrix[i][i] = matrix[i][i] * (1 + 1e-14) + 1e-60;
            for (int j = 0; j <= size; j++) {
                system[i][j] = new BigDecimal(j == size ? vector[i] : matrix[Math.max(i, j)][Math.min(i, j)], DIGITS);
            }
        }
        for (int pivot = 0; pivot < size; pivot++) {
            for (int i = 0; i < size; i++) {
                BigDecimal factor = system[i][pivot].divide(system[pivot][pivot], DIGITS);
                for (int j = pivot; i != pivot && factor.signum() != 0 && j <= size; j++) {
                    system[i][j] = system[i][j].subtract(factor.multiply(system[pivot][j], DIGITS), DIGITS);
                }
            }
        }
        return IntStream.range(0, size)
                .mapToDouble(i -> system[i][size].divide(system[i][i], DIGITS).doubleValue())
                .toArray();
    }

    /** Returns the objective with each |t| replaced by √(t² + rounding²), and adds up its derivatives if they are wanted. */
    private double evaluate(double[] x, double rounding, double[] gradient, Curvatures hessian) {
        double[] total = new double[2];
        double[] slopes = new double[outputs];
        double[][] curvatures = new double[outputs][outputs];
        for (int i = 0; i < rows.length; i++) {
            double share = problem.weights[i] / totalWeight;
            add(total, share * rowLoss(x, i, rounding, slopes, curvatures));
            for (int a = 0; gradient != null && a < outputs; a++) {
                for (int j : stored[i]) {
                    gradient[a * width + j] += share * slopes[a] * rows[i][j];
                    for (int b = 0; b <= a && hessian != null && hessian.places[a * width + j] >= 0; b++) {
                        for (int m : stored[i]) {
                            hessian.add(
                                    a * width + j, b * width + m, share * curvatures[a][b] * rows[i][j] * rows[i][m]);
                        }
                    }
                }
            }
        }
        for (int j = 0; j < x.length; j++) {
            if (j % width < width - 1) {
                addPenalty(x, j, rounding, total, gradient, hessian);
            }
        }
        return total[0] + total[1];
    }

    private void addPenalty(double[] x, int j, double rounding, double[] total, double[] gradient, Curvatures hessian) {
        int column = j % width;
        double l1 = problem.l1 * problem.factors[column];
        double l2 = problem.l2 * problem.factors[column];
        double[] size = absolute(l1 * x[j], rounding);
        double pull = l2 * x[j];
        double[] coupling = column >= 1 && column <= problem.block.length ? problem.block[column - 1] : new double[0];
        for (int m = 0; m < coupling.length; m++) {
            pull += coupling[m] * x[j - column + 1 + m];
            if (hessian != null) {
                hessian.add(j, j - column + 1 + m, coupling[m]);
            }
        }
        add(total, pull * x[j] / 2 + size[0]);
        if (gradient != null) {
            gradient[j] += pull + l1 * size[1];
        }
        if (hessian != null) {
            hessian.add(j, j, l2 + l1 * l1 * size[2]);
        }
    }

    /** Adds to a sum that is held as a rounded part and its error. */
    private static void add(double[] sum, double term) {
        double next = sum[0] + term;
        double taken = next - sum[0];
        sum[1] += (sum[0] - (next - taken)) + (term - taken);
        sum[0] = next;
    }

    /** Returns a score less some number, rounded only once. */
    private double scoreLess(double[] x, int row, int output, double subtracted) {
        double[] sum = {-subtracted, 0};
        for (int j : stored[row]) {
            double term = rows[row][j] * x[output * width + j];
            add(sum, term);
            sum[1] += Math.fma(rows[row][j], x[output * width + j], -term);
        }
        return sum[0] + sum[1];
    }

    private double rowLoss(double[] x, int row, double rounding, double[] slopes, double[][] curvatures) {
        double label = problem.labels[row];
        if (name.equals("logistic") && outputs > 1) {
            return softmax(x, row, slopes, curvatures);
        }
        double loss = 0;
        for (int c = 0; c < outputs; c++) {
            double sign = label == (outputs == 1 ? 1 : c) ? 1 : -1;
            double[] term = switch (name) {
                case "squared" -> square(scoreLess(x, row, c, label), 0.5);
                case "huber" -> huber(scoreLess(x, row, c, label));
                case "absolute" -> absolute(scoreLess(x, row, c, label), rounding);
                case "quantile" -> tilted(scoreLess(x, row, c, label), 0.5 - setting, rounding);
                case "hinge" -> tilted(scoreLess(x, row, c, sign), -sign / 2, rounding);
                case "squared-hinge" -> square(sign * Math.min(0, sign * scoreLess(x, row, c, sign)), 1);
                case "logistic" -> logistic(scoreLess(x, row, c, 0), sign);
                default -> deviance(x, row, name.equals("poisson") ? 1 : name.equals("gamma") ? 2 : setting);
            };
            loss += term[0];
            slopes[c] = term[1];
            curvatures[c][c] = term[2];
        }
        return loss;
    }

    private static double[] square(double error, double factor) {
        return new double[] {factor * error * error, 2 * factor * error, error == 0 && factor == 1 ? 0 : 2 * factor};
    }

    private double[] huber(double error) {
        double size = Math.abs(error);
        return size <= setting
                ? square(error, 0.5)
                : new double[] {setting * (size - setting / 2), Math.copySign(setting, error), 1e-6 / size};
    }

    private static double[] absolute(double t, double rounding) {
        double size = Math.hypot(t, rounding);
        return size == 0 ? new double[3] : new double[] {size, t / size, rounding / size * rounding / size / size};
    }

    /** Returns |t|/2 + tilt·t. */
    private static double[] tilted(double t, double tilt, double rounding) {
        double[] size = absolute(t, rounding);
        double excess = size[0] == 0 ? 0 : rounding * rounding / (size[0] + Math.abs(t));
        return new double[] {Math.abs(t) * (0.5 + tilt * Math.signum(t)) + excess / 2, size[1] / 2 + tilt, size[2] / 2};
    }

    private static double[] logistic(double score, double sign) {
        double small = Math.exp(-Math.abs(score));
        double miss = (sign * score > 0 ? small : 1) / (1 + small);
        return new double[] {
            Math.log1p(small) + Math.max(0, -sign * score), -sign * miss, small / (1 + small) / (1 + small)
        };
    }

    /** With u = z − log y, half the deviance is y^(2−p) times the difference of two terms like (e^(a·u) − 1)/a. */
    private double[] deviance(double[] x, int row, double power) {
        double label = problem.labels[row];
        if (label == 0) {
            double mean = Math.exp((2 - power) * scoreLess(x, row, 0, 0));
            return new double[] {mean / (2 - power), mean, (2 - power) * mean};
        }
        double u = scoreLess(x, row, 0, Math.log(label));
        double scale = Math.pow(label, 2 - power);
        double up = 2 - power;
        double down = 1 - power;
        return new double[] {
            scale * (beyondTangent(up, u) - beyondTangent(down, u)),
            scale * (Math.expm1(up * u) - Math.expm1(down * u)),
            scale * (up * Math.exp(up * u) - down * Math.exp(down * u))
        };
    }

    /** Returns (e^(a·u) − 1)/a − u. */
    private static double beyondTangent(double a, double u) {
        double t = a * u;
        return Math.abs(t) < 1e-3
                ? t * u * (1.0 / 2 + t * (1.0 / 6 + t * (1.0 / 24 + t / 120)))
                : Math.expm1(t) / a - u;
    }

    private double softmax(double[] x, int row, double[] slopes, double[][] curvatures) {
        int right = (int) problem.labels[row];
        double own = scoreLess(x, row, right, 0);
        double[] odds = new double[outputs];
        Arrays.setAll(odds, c -> c == right ? 0 : scoreLess(x, row, c, own));
        double top = Arrays.stream(odds).max().orElseThrow();
        double others = 0;
        for (int c = 0; c < outputs; c++) {
            odds[c] = Math.exp(odds[c] - top);
            others += c == right ? 0 : odds[c];
        }
        double sum = others + odds[right];
        for (int a = 0; a < outputs; a++) {
            slopes[a] = (a == right ? -others : odds[a]) / sum;
            curvatures[a][a] = 0;
            for (int b = 0; b < outputs; b++) {
                if (b != a) {
                    curvatures[a][b] = -odds[a] / sum * odds[b] / sum;
                    curvatures[a][a] -= curvatures[a][b];
                }
            }
        }
        return top == 0 ? Math.log1p(others) : top + Math.log(sum);
    }
}
