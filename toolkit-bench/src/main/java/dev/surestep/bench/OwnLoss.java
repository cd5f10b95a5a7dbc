package dev.surestep.bench;

import dev.surestep.models.Classifier;
import dev.surestep.models.CustomLoss;
import dev.surestep.models.Dataset;
import dev.surestep.models.Trainer;
import java.nio.file.Path;
import java.util.List;

/** Times the logistic loss written as a user's loss beside the built-in one: {@code OwnLoss FILE}. */
public final class OwnLoss {
    private static final int ROUNDS = 3;

    private OwnLoss() {}

    /** Written as a user would write it, with the library's exp and log1p. */
    private record Logistic() implements CustomLoss {
        @Override
        public String name() {
            return "logistic";
        }

        @Override
        public double value(double score, double label) {
            return Math.max(0, -label * score) + Math.log1p(Math.exp(-Math.abs(score)));
        }

        @Override
        public double slope(double score, double label) {
            return -label / (1 + Math.exp(label * score));
        }

        @Override
        public double curvature(double score, double label) {
            double miss = Math.abs(slope(score, label));
            return miss * (1 - miss);
        }

        @Override
        public boolean isConvexAndNonNegative() {
            return true;
        }
    }

    public static void main(String[] arguments) {
        Dataset data = Dataset.read(Path.of(arguments[0]));
        List<Trainer<Classifier>> trainers = List.of(Trainer.logistic(), Trainer.classifier(new Logistic()));
        double[] seconds = {Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY};
        // They take turns, so that both meet the same compiled code and the same load.
        for (int round = 0; round < ROUNDS; round++) {
            for (int i = 0; i < seconds.length; i++) {
                Trainer<Classifier> trainer = trainers.get(i);
                seconds[i] = Math.min(seconds[i], Timing.medianSeconds(() -> trainer.fit(data)));
            }
        }
        Timing.print(
                "built in  %.4f s, %s", seconds[0], trainers.get(0).fit(data).report());
        Timing.print(
                "own loss  %.4f s, %s", seconds[1], trainers.get(1).fit(data).report());
        Timing.print("the own loss takes %.2f times as long", seconds[1] / seconds[0]);
    }
}
