package dev.surestep.cli;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** Turns Ctrl-C into an interrupt of the working thread, and holds the exit back until that has saved its work. */
final class Interruption {
    private static final CountDownLatch FINISHED = new CountDownLatch(1);
    private static final int PATIENCE_SECONDS = 120;

    private Interruption() {}

    /** Protects the calling thread until the returned task is run. */
    static Runnable guard() {
        Thread worker = Thread.currentThread();
        Thread hook = new Thread(() -> interruptAndWait(worker), "surestep-interrupt");
        Runtime.getRuntime().addShutdownHook(hook);
        return () -> {
            try {
                Runtime.getRuntime().removeShutdownHook(hook);
            } catch (IllegalStateException shuttingDown) {
                // The hook is running, and ends when the command has printed its last line.
            }
        };
    }

    /** Lets the process exit. */
    static void release() {
        FINISHED.countDown();
    }

    private static void interruptAndWait(Thread worker) {
        worker.interrupt();
        try {
            FINISHED.await(PATIENCE_SECONDS, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
