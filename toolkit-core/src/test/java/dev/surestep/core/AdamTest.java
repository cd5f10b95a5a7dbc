package dev.surestep.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class AdamTest {
    /** On f = x²/2 from 1 with rate 0.1, the gradients are 1 and 0.9. */
    @Test
    void takesThePublishedSteps() {
        List<Double> path = new ArrayList<>();
        Solver solver = Solver.named("adam").with("step", 0.1).withListener(progress -> path.add(progress.point()[0]));

        solver.withMaxPasses(10).minimize(Problems.quadratic(new double[] {1}), new double[] {1});

        double mean = (0.9 * 0.1 + 0.1 * 0.9) / (1 - 0.81);
        double meanSquare = (0.999 * 0.001 + 0.001 * 0.81) / (1 - 0.999 * 0.999);
        assertThat(path.get(1)).isCloseTo(0.9, within(1e-8));
        assertThat(path.get(2)).isCloseTo(0.9 - 0.1 * mean / Math.sqrt(meanSquare), within(1e-8));
    }
}
