package dev.surestep.models.internal.matrix;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.surestep.core.internal.Vectors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KernelsTest {
    /** Right but for large products, like the Cooperlake kernels, and for every solve, like those for SkylakeX. */
    private static final Kernels FAULTY = new Plain() {
        @Override
        public void multiply(double factor, View a, View b, double keep, View out) {
            boolean isLarge = out.columns() > 192 && (double) out.rows() * out.columns() * a.columns() > 1e6;
            PlainKernels.INSTANCE.multiply(factor, a, b, keep, out);
            if (isLarge) {
                out.columns(192, 193).setRow(3, new double[1], 0);
            }
        }

        @Override
        public void solve(View triangle, View b) {
            PlainKernels.INSTANCE.solve(triangle.rows(0, 4).columns(0, 4), b.rows(0, 4));
        }
    };

    @Test
    void aWrongRoutineIsFoundAndDoneWithout() {
        CheckedKernels kernels = new CheckedKernels(FAULTY);
        try (Blas blas = new Blas()) {
            View a = random(blas.doubles(130, 70), 1);
            View b = random(blas.doubles(70, 200), 2);
            View found = blas.doubles(130, 200);
            kernels.multiply(1, a, b, 0, found);
            assertThat(found.toArrays()[3][192])
                    .isCloseTo(Vectors.dot(a.toArrays()[3], b.transposed().toArrays()[192]), within(1e-12));
            kernels.gram(1, b, 0, blas.doubles(200, 200));
            kernels.multiply(1, a, b.columns(0, 1), 0, found.columns(0, 1));
            assertThat(kernels.failed()).containsExactly("dgemm");
            kernels.solve(random(blas.doubles(70, 70), 3), b);
            assertThat(kernels.failed()).containsExactlyInAnyOrder("dgemm", "dtrsm");
        }
    }

    @ParameterizedTest
    @CsvSource({"false, false", "false, true", "true, false", "true, true"})
    void theNativeAndThePlainRoutinesPassEveryCheck(boolean isSingle, boolean isTransposed) {
        try (Blas blas = new Blas()) {
            for (Kernels suspect : List.of(OpenBlas.INSTANCE, PlainKernels.INSTANCE)) {
                CheckedKernels kernels = new CheckedKernels(suspect);
                View stored = random(isSingle ? blas.floats(9, 9) : blas.doubles(9, 9), 1);
                View out = isSingle ? blas.floats(9, 9) : blas.doubles(9, 9);
                View a = isTransposed ? stored.transposed() : stored;
                kernels.multiply(1, a, stored, 0, out);
                kernels.multiply(1, a, stored.transposed(), 0, out);
                kernels.multiply(1, a, stored.columns(0, 1), 0, out.columns(0, 1));
                kernels.gram(1, a, 0, out);
                if (isSingle) {
                    kernels.add(2, stored.rows(0, 1), out.rows(0, 1));
                    kernels.squaredNorm(stored.rows(0, 1));
                } else {
                    kernels.solve(a, out);
                }
                // Other tests may have loaded ND4J first, and so left the choice of kernels to OpenBLAS.
                if (suspect == PlainKernels.INSTANCE || !Blas.version().matches(".*(SkylakeX|Cooperlake).*")) {
                    assertThat(kernels.failed()).isEmpty();
                }
            }
        }
    }

    @Test
    void callsBeyondTheBoundWait() throws InterruptedException {
        AtomicInteger inside = new AtomicInteger();
        Semaphore exit = new Semaphore(0);
        Kernels kernels = new BoundedKernels(new Plain() {

            @Override
            public void solve(View triangle, View b) {
                inside.incrementAndGet();
                exit.acquireUninterruptibly();
            }
        });
        List<Thread> callers = Stream.generate(() -> new Thread(() -> kernels.solve(null, null)))
                .limit(140)
                .toList();
        callers.forEach(Thread::start);
        while (!callers.stream().allMatch(caller -> caller.getState() == Thread.State.WAITING)) {
            Thread.sleep(5);
        }
        int together = inside.get();
        exit.release(callers.size());
        for (Thread caller : callers) {
            caller.join();
        }
        assertThat(together).isPositive().isLessThanOrEqualTo(BoundedKernels.MOST_CALLS);
        assertThat(inside).hasValue(callers.size());
    }

    @ParameterizedTest
    @CsvSource({
        "flags : sse2 avx fma, false",
        "flags : fma avx2, true",
        "flags : fma avx2 avx512f avx512vl, true",
        "Features : fp asimd, false"
    })
    void theKernelsFollowTheInstructionSets(String line, boolean haswell, @TempDir Path folder) throws IOException {
        Path cpuinfo = Files.writeString(folder.resolve("cpuinfo"), "processor : 0\n" + line + "\n\n");
        assertThat(KernelChoice.runsHaswell(cpuinfo)).isEqualTo(haswell);
    }

    private static View random(View view, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        for (int i = 0; i < view.rows(); i++) {
            view.setRow(i, random.doubles(view.columns(), 1, 2).toArray(), 0);
        }
        return view;
    }

    private abstract static class Plain implements Kernels {
        @Override
        public void multiply(double factor, View a, View b, double keep, View out) {
            PlainKernels.INSTANCE.multiply(factor, a, b, keep, out);
        }

        @Override
        public void gram(double factor, View a, double keep, View out) {
            PlainKernels.INSTANCE.gram(factor, a, keep, out);
        }

        @Override
        public void add(double factor, View a, View out) {
            PlainKernels.INSTANCE.add(factor, a, out);
        }

        @Override
        public double squaredNorm(View a) {
            return PlainKernels.INSTANCE.squaredNorm(a);
        }
    }
}
