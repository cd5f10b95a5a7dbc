package dev.surestep.models.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The threads of one fit or read. The caller works too, the others start on first use, and closing ends them. A pass
 * over a small data set takes less time than waking a parked thread, so an idle worker spins briefly before it parks. It
 * yields meanwhile, because the compiler may want its processor.
 */
public final class Workers implements AutoCloseable {
    private static final long SPIN_NANOS = 1_000_000;

    /** One of the tasks of a job. No two run at once with the same worker number. */
    @FunctionalInterface
    public interface Task {
        void run(int index, int worker);
    }

    private final int threads;
    private final List<Thread> helpers = new ArrayList<>();
    private volatile @Nullable Job job;
    private volatile boolean closed;

    public Workers(int threads) {
        this.threads = threads;
    }

    public static int available() {
        return Runtime.getRuntime().availableProcessors();
    }

    public int threads() {
        return threads;
    }

    /** Runs the tasks 0 to {@code count} − 1 and waits for them, also when interrupted. The first failure is rethrown. */
    public void run(int count, Task task) {
        run(count, task, null);
    }

    /** Does the same, while the caller first does some work that must stay on its thread. */
    public void run(int count, Task task, @Nullable Runnable own) {
        if (threads == 1 || (count == 1 && own == null)) {
            for (int index = 0; index < count; index++) {
                task.run(index, 0);
            }
            if (own != null) {
                own.run();
            }
            return;
        }
        Job next = new Job(count, task);
        job = next;
        helpers.forEach(LockSupport::unpark);
        while (helpers.size() < Math.min(threads, own == null ? count : count + 1) - 1) {
            int worker = helpers.size() + 1;
            Thread helper = new Thread(() -> serve(worker), "surestep-worker-" + worker);
            helper.setDaemon(true);
            helpers.add(helper);
            helper.start();
        }
        try {
            if (own != null) {
                own.run();
            }
        } finally {
            next.work(0);
            next.await();
        }
    }

    private void serve(int worker) {
        long idleSince = System.nanoTime();
        while (!closed) {
            Job current = job;
            if (current != null && current.isOpen()) {
                current.work(worker);
                idleSince = System.nanoTime();
            } else {
                pause(idleSince);
            }
        }
    }

    @SuppressWarnings("ThreadPriorityCheck") // Only speed depends on the yield; every caller checks again in a loop.
    private static void pause(long idleSince) {
        if (System.nanoTime() - idleSince < SPIN_NANOS) {
            Thread.yield();
        } else {
            LockSupport.park();
        }
    }

    @Override
    public void close() {
        closed = true;
        helpers.forEach(LockSupport::unpark);
        boolean interrupted = Thread.interrupted();
        for (Thread helper : helpers) {
            while (helper.isAlive()) {
                try {
                    helper.join();
                } catch (InterruptedException e) {
                    interrupted = true;
                }
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    private static final class Job {
        private final int count;
        private final Task task;
        private final Thread owner = Thread.currentThread();
        private final AtomicInteger claimed = new AtomicInteger();
        private final AtomicInteger finished = new AtomicInteger();
        private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

        Job(int count, Task task) {
            this.count = count;
            this.task = task;
        }

        boolean isOpen() {
            return claimed.get() < count;
        }

        void work(int worker) {
            for (int index = claimed.getAndIncrement(); index < count; index = claimed.getAndIncrement()) {
                try {
                    if (failure.get() == null) {
                        task.run(index, worker);
                    }
                } catch (RuntimeException | Error e) {
                    failure.compareAndSet(null, e);
                }
                if (finished.incrementAndGet() == count && worker != 0) {
                    LockSupport.unpark(owner);
                }
            }
        }

        void await() {
            long begun = System.nanoTime();
            while (finished.get() < count) {
                pause(begun);
            }
            Throwable thrown = failure.get();
            if (thrown instanceof RuntimeException exception) {
                throw exception;
            }
            if (thrown instanceof Error error) {
                throw error;
            }
        }
    }
}
