package dev.surestep.cli;

import dev.surestep.core.BadInputException;
import dev.surestep.models.Dataset;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;

/**
 * Fits made-up rows on a thread of its own while the file is read. The real fit then finds its classes loaded and its
 * loops compiled, and a network finds ND4J started. It has no effect on the model.
 */
final class Rehearsal implements AutoCloseable {
    private static final int FITS = 4;
    private static final int ROWS = 3000;
    private static final int COLUMNS = 80;
    private static final int VALUES_IN_A_ROW = 10;

    private final Thread thread;

    /** Starts at once, unless the user allows only one thread. */
    Rehearsal(Consumer<Dataset> fit, int threads) {
        thread = new Thread(() -> rehearse(fit), "surestep-rehearsal");
        thread.setDaemon(true);
        if (threads > 1) {
            thread.start();
        }
    }

    private static void rehearse(Consumer<Dataset> work) {
        try {
            for (int fit = 0; fit < FITS && !Thread.currentThread().isInterrupted(); fit++) {
                work.accept(rows(ROWS, COLUMNS, 2, fit % 2 == 0));
            }
        } catch (BadInputException | CancellationException | UnsatisfiedLinkError | OutOfMemoryError e) {
            // If the real fit meets the same fault, it reports it.
        }
    }

    /** Returns sparse rows that say a little about their labels, which count from 1 so that every loss takes them. */
    static Dataset rows(int count, int columns, int classes, boolean allOnes) {
        SplittableRandom random = new SplittableRandom(1);
        int group = columns / VALUES_IN_A_ROW;
        int[][] indices = new int[count][VALUES_IN_A_ROW];
        double[][] values = new double[count][VALUES_IN_A_ROW];
        double[] labels = new double[count];
        for (int row = 0; row < count; row++) {
            int label = 1 + random.nextInt(classes);
            labels[row] = label;
            for (int k = 0; k < VALUES_IN_A_ROW; k++) {
                indices[row][k] = k * group + Math.min(group - 1, random.nextInt(group) + random.nextInt(label));
                values[row][k] = allOnes ? 1 : random.nextDouble();
            }
        }
        return Dataset.sparse(0, indices, values).withLabels(labels);
    }

    /** Frees the processor for the real fit, without waiting. */
    void stop() {
        thread.interrupt();
    }

    /** Waits for the thread, so that the process does not exit while native code is being unpacked. */
    @Override
    public void close() {
        stop();
        try {
            thread.join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
