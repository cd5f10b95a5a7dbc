package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.surestep.core.Solver;
import dev.surestep.models.internal.matrix.Blas;
import dev.surestep.models.internal.matrix.DenseMatrix;
import dev.surestep.models.internal.matrix.NativeCode;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.openblas.global.openblas_nolapack;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.nd4j.linalg.factory.Nd4j;

/** What an application that embeds Surestep relies on. */
class ServerTest {
    private static final int CALLERS = 8;

    @ParameterizedTest
    @CsvSource({"2500, true", "600, false"})
    void concurrentFitsOnSharedDataGiveTheSameModelsAndLeaveNoTrace(int rows, boolean dense) throws Exception {
        Dataset data = Blobs.of(rows, 40, 1, 1, 2, 3).dataset();
        assertThat(data.table.matrix() instanceof DenseMatrix).isEqualTo(dense);
        Solver brief = Solver.auto().withMaxPasses(6);
        List<Trainer<?>> trainers = List.of(
                Trainer.logistic().withSolver(brief),
                Trainer.squared().withL1(0.01).withSolver(brief),
                Trainer.logistic().withSolver(Solver.named("line-search").withMaxPasses(6)),
                Trainer.logistic().withHiddenLayers(8).withSolver(brief));
        List<double[][]> alone = trainers.stream()
                .map(trainer -> trainer.withThreads(1).fit(data).scores(data))
                .toList();

        NativeCode.require();
        List<Object> stateBefore = globalState();
        Set<Thread> threadsBefore = Thread.getAllStackTraces().keySet();
        long scratchBefore = Pointer.totalBytes();
        double[][][] together = new double[CALLERS][][];
        List<Thread> callers = IntStream.range(0, CALLERS)
                .mapToObj(i -> new Thread(() -> together[i] = trainers.get(i % trainers.size())
                        .withThreads(3)
                        .fit(data)
                        .scores(data)))
                .toList();
        callers.forEach(Thread::start);
        for (Thread caller : callers) {
            caller.join();
        }

        for (int i = 0; i < CALLERS; i++) {
            assertThat(together[i]).isDeepEqualTo(alone.get(i % trainers.size()));
        }
        assertThat(Thread.getAllStackTraces().keySet()).isSubsetOf(threadsBefore);
        assertThat(globalState()).isEqualTo(stateBefore);
        // Setting the thread count leaves 16 bytes to the collector. One session's scratch memory is over 100 kB.
        assertThat(Pointer.totalBytes() - scratchBefore).isLessThan(1024);
    }

    @Test
    void aFitThatFailsPutsTheThreadCountOfBlasBack() {
        Dataset data = Blobs.of(2500, 40, 1, 0, 1).dataset();
        int before = Blas.threads();
        openblas_nolapack.blas_set_num_threads(3);
        try {
            Solver failing = Solver.auto().withListener(progress -> {
                if (progress.iteration() == 2) {
                    throw new IllegalStateException("BLAS threads: " + Blas.threads());
                }
            });
            assertThatThrownBy(() -> Trainer.logistic().withSolver(failing).fit(data))
                    .hasMessage("BLAS threads: 1");
            assertThat(Blas.threads()).isEqualTo(3);
            assertThat(Thread.getAllStackTraces().keySet())
                    .noneMatch(thread -> thread.getName().startsWith("surestep"));
        } finally {
            openblas_nolapack.blas_set_num_threads(before);
        }
    }

    @Test
    void deadDenseDataIsCollectedWithoutPressureOnTheHeap() {
        WeakReference<DenseMatrix> first = new WeakReference<>(new DenseMatrix(4096, 1024));
        long allowed = Math.max(128 << 20, Runtime.getRuntime().totalMemory());
        for (long bytes = 0; bytes < 2 * allowed && !first.refersTo(null); ) {
            bytes += new DenseMatrix(4096, 1024).entries() * Double.BYTES;
        }
        assertThat(first.get()).isNull();
    }

    private static List<Object> globalState() {
        return List.of(
                Blas.threads(),
                Nd4j.dataType(),
                Nd4j.getRandom().getSeed(),
                Nd4j.getMemoryManager().isPeriodicGcActive(),
                Locale.getDefault(),
                Map.copyOf(System.getProperties()),
                System.out);
    }
}
