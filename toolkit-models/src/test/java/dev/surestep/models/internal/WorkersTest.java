package dev.surestep.models.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class WorkersTest {
    @Test
    void runsEachTaskOnceAlsoWhenInterrupted() {
        int[] runs = new int[1000];
        Thread.currentThread().interrupt();
        try (Workers workers = new Workers(4)) {
            for (int job = 0; job < 50; job++) {
                workers.run(runs.length, (index, worker) -> runs[index]++);
            }
        }
        assertThat(Thread.interrupted()).isTrue();
        assertThat(runs).containsOnly(50);
    }

    @Test
    void passesAFailureOnAndStaysUsable() {
        try (Workers workers = new Workers(2)) {
            assertThatThrownBy(() -> workers.run(100, (index, worker) -> Objects.checkIndex(index, 99)))
                    .isInstanceOf(IndexOutOfBoundsException.class);
            AtomicInteger sum = new AtomicInteger();
            workers.run(5, (index, worker) -> sum.addAndGet(index));
            assertThat(sum).hasValue(10);
        }
    }
}
