package dev.surestep.bench;

import de.bwaldvogel.liblinear.Feature;
import de.bwaldvogel.liblinear.FeatureNode;
import de.bwaldvogel.liblinear.Linear;
import de.bwaldvogel.liblinear.Parameter;
import de.bwaldvogel.liblinear.Problem;
import de.bwaldvogel.liblinear.SolverType;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** liblinear-java with one of its two solvers for logistic regression. */
record LiblinearJava(Problem problem, SolverType solver) implements Peer {
    static List<Peer> solversFor(PlainLogistic plain) {
        Linear.disableDebugOutput();
        Problem problem = new Problem();
        problem.l = plain.data().rows();
        problem.n = (int) plain.data().features();
        problem.bias = -1;
        problem.y = plain.signs();
        problem.x = new Feature[problem.l][];
        plain.forEachRow((row, indices, values) -> problem.x[row] = IntStream.range(0, indices.length)
                .mapToObj(e -> new FeatureNode(indices[e], values[e]))
                .toArray(Feature[]::new));
        return List.of(
                new LiblinearJava(problem, SolverType.L2R_LR), new LiblinearJava(problem, SolverType.L2R_LR_DUAL));
    }

    @Override
    public String name() {
        return "liblinear-java -s " + solver.getId();
    }

    @Override
    public Supplier<double[]> fit(double tolerance) {
        return Linear.train(problem, new Parameter(solver, 1, tolerance))::getFeatureWeights;
    }
}
