package dev.surestep.bench;

import dev.surestep.core.Progress;
import dev.surestep.core.Solver;
import dev.surestep.models.Dataset;
import dev.surestep.models.Evaluation;
import dev.surestep.models.Internals;
import dev.surestep.models.Metric;
import dev.surestep.models.Trainer;
import dev.surestep.models.internal.fit.Fitting;
import dev.surestep.models.internal.model.ModelData;
import dev.surestep.models.internal.task.Recipe;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Supplier;

/**
 * Times a network with 128 hidden units to a test accuracy, in Surestep and in Deeplearning4j with Adam. Takes a
 * training file, a test file and the accuracy. Reading and testing are off the clock for both.
 */
public final class NetworkRace {
    static final int HIDDEN = 128;
    /** An epoch takes as many gradients as there are rows. */
    static final int TESTS_PER_EPOCH = 4;

    private static final int MOST_EPOCHS = 10;
    private static final int WARM_UPS = 3;

    private NetworkRace() {}

    /** When a run reached the accuracy; the seconds are infinite if it did not. */
    record Finish(double seconds, double epochs) {}

    /** Further arguments are Adam's settings to try, each as BATCH:RATE. */
    public static void main(String[] arguments) {
        if (arguments.length < 4) {
            System.err.println("usage: NetworkRace TRAIN TEST ACCURACY BATCH:RATE...");
            System.exit(2);
        }
        if (System.getenv("OMP_NUM_THREADS") == null) {
            System.err.println("warning: on few cores Deeplearning4j is far faster with OMP_NUM_THREADS=1");
        }
        Dataset train = Dataset.read(Path.of(arguments[0]));
        Dataset test = Dataset.read(Path.of(arguments[1]));
        double accuracy = Double.parseDouble(arguments[2]);
        int seeds = Integer.getInteger("seeds", 5);
        Deeplearning4jAdam peer = new Deeplearning4jAdam(train, test);

        // Other seeds warm each up.
        for (int seed = -WARM_UPS; seed < 0; seed++) {
            surestep(train, test, seed, accuracy);
        }
        double own = median("surestep", seeds, seed -> surestep(train, test, seed, accuracy));
        for (String setting : List.of(arguments).subList(3, arguments.length)) {
            String[] parts = setting.split(":", -1);
            int batch = Integer.parseInt(parts[0]);
            double rate = Double.parseDouble(parts[1]);
            peer.race(batch, rate, 0, accuracy, WARM_UPS);
            double other =
                    median("dl4j " + setting, seeds, seed -> peer.race(batch, rate, seed, accuracy, MOST_EPOCHS));
            Timing.print("surestep takes %.2f of the time of dl4j %s", own / other, setting);
        }
    }

    private static double median(String name, int seeds, IntFunction<Finish> race) {
        double[] seconds = new double[seeds];
        for (int seed = 1; seed <= seeds; seed++) {
            Finish finish = race.apply(seed);
            Timing.print("%-16s seed %d: %6.2f s, %5.2f epochs", name, seed, finish.seconds(), finish.epochs());
            seconds[seed - 1] = finish.seconds();
        }
        Arrays.sort(seconds);
        return seconds[seeds / 2];
    }

    /** The clock runs from the raw rows in memory, so it includes standardising them. */
    private static Finish surestep(Dataset train, Dataset test, int seed, double accuracy) {
        Recipe recipe = Internals.recipe(Trainer.logistic()
                .withHiddenLayers(HIDDEN)
                .withSolver(Solver.auto().withSeed(seed)));
        var watch = new Fitting.Observer() {
            private final long begun = System.nanoTime();
            private double testSeconds;
            private double epochs;
            private int tests;
            private Finish finish = new Finish(Double.POSITIVE_INFINITY, Double.NaN);

            @Override
            public void see(Progress progress, Supplier<ModelData> model) {
                epochs += (double) progress.gradientBatch() / train.rows();
                if (epochs * TESTS_PER_EPOCH < tests + 1 || Double.isFinite(finish.seconds())) {
                    return;
                }
                tests++;
                Finish now = new Finish((System.nanoTime() - begun) / 1e9 - testSeconds, epochs);
                testSeconds += Timing.seconds(() -> {
                    Evaluation evaluation = Internals.model(model.get()).evaluate(test);
                    if (evaluation.metrics().getOrDefault(Metric.ACCURACY, 0.0) >= accuracy) {
                        finish = now;
                        Thread.currentThread().interrupt();
                    }
                });
            }
        };
        Fitting.fit(recipe, Internals.table(train), watch);
        Thread.interrupted();
        return watch.finish;
    }
}
