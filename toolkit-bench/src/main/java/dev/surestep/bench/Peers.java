package dev.surestep.bench;

import java.nio.file.Path;

/** Times Surestep beside liblinear-java, Tribuo and liblinear-train on each two-class LIBSVM file that it is given. */
public final class Peers {
    private Peers() {}

    public static void main(String[] files) {
        double logRatios = 0;
        int ratios = 0;
        for (String file : files) {
            PlainLogistic problem = PlainLogistic.read(Path.of(file));
            double own = Timing.medianSeconds(() -> PlainLogistic.TRAINER.fit(problem.data()));
            double excess =
                    problem.excess(PlainLogistic.TRAINER.fit(problem.data()).weights()[0]);
            Timing.print("%s%n  %-30s %9.4f s, %.1e from the optimum", problem.data(), "Surestep", own, excess);
            double fastest = Double.POSITIVE_INFINITY;
            for (Peer peer : LiblinearJava.solversFor(problem)) {
                fastest = Math.min(fastest, report(peer, problem, Math.min(60, Math.max(2, fastest))));
            }
            fastest = Math.min(fastest, report(TribuoLiblinear.of(problem), problem, 2));
            report(LiblinearTrain.of(problem), problem, 60);
            if (Double.isFinite(fastest) && excess <= PlainLogistic.ACCURACY) {
                Timing.print("  %.1f times as fast as the fastest Java peer", fastest / own);
                logRatios += Math.log(fastest / own);
                ratios++;
            }
        }
        Timing.print("geometric mean of %d ratios: %.1f", ratios, Math.exp(logRatios / ratios));
    }

    private static double report(Peer peer, PlainLogistic problem, double patience) {
        Peer.Outcome outcome = peer.measure(problem, patience);
        Timing.print("  %-30s %s", peer.name(), outcome);
        return outcome.seconds();
    }
}
