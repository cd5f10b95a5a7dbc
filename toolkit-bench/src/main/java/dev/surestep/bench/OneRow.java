package dev.surestep.bench;

import de.bwaldvogel.liblinear.Feature;
import de.bwaldvogel.liblinear.FeatureNode;
import de.bwaldvogel.liblinear.Linear;
import de.bwaldvogel.liblinear.Model;
import dev.surestep.models.Classifier;
import dev.surestep.models.Dataset;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * JMH timings of scoring one sparse row, beside liblinear-java with the same weights. Each call takes the file's next
 * row, which is already in that library's own form. The arguments are LIBSVM files with indices from 1.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 2, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 5, time = 300, timeUnit = TimeUnit.MILLISECONDS)
@Fork(1)
@SuppressWarnings("NullAway.Init") // JMH calls setUp.
public class OneRow {
    @Param("data/breast-cancer.svm")
    public String file;

    private Classifier ours;
    private Model theirs;
    private int[][] indices;
    private double[][] values;
    private Feature[][] nodes;
    private double[] scores;
    private int row;

    public static void main(String[] files) throws IOException {
        org.openjdk.jmh.Main.main(new String[] {
            "OneRow", "-p", "file=" + (files.length == 0 ? "data/breast-cancer.svm" : String.join(",", files))
        });
    }

    @Setup
    public void setUp() throws IOException {
        Dataset data = Dataset.read(Path.of(file));
        ours = PlainLogistic.TRAINER.fit(data);
        Path exported = Files.createTempFile("one-row", ".model");
        try {
            ours.exportLiblinear(exported);
            theirs = Linear.loadModel(exported);
        } finally {
            Files.delete(exported);
        }
        indices = IntStream.range(0, data.rows()).mapToObj(data::indices).toArray(int[][]::new);
        values = IntStream.range(0, data.rows()).mapToObj(data::values).toArray(double[][]::new);
        nodes = IntStream.range(0, data.rows()).mapToObj(this::nodes).toArray(Feature[][]::new);
        scores = ours.scores(indices[0], values[0]);
    }

    private Feature[] nodes(int at) {
        return IntStream.range(0, indices[at].length)
                .mapToObj(k -> new FeatureNode(indices[at][k], values[at][k]))
                .toArray(Feature[]::new);
    }

    private int next() {
        row = row + 1 == indices.length ? 0 : row + 1;
        return row;
    }

    @Benchmark
    public double surestepScores() {
        int at = next();
        ours.scores(indices[at], values[at], scores);
        return scores[0];
    }

    @Benchmark
    public String surestepPredict() {
        int at = next();
        return ours.predict(indices[at], values[at]);
    }

    /** The fastest form that liblinear-java has, which also writes into an array of the caller's. */
    @Benchmark
    public double liblinearJava() {
        return Linear.predictValues(theirs, nodes[next()], scores);
    }
}
