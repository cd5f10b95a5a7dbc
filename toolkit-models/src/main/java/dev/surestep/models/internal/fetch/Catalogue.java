package dev.surestep.models.internal.fetch;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Text;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** Well-known sets of the LIBSVM collection, which Chih-Chung Chang and Chih-Jen Lin keep. */
public final class Catalogue {
    public static final String STANDARD_ADDRESS = "https://www.csie.ntu.edu.tw/~cjlin/libsvmtools/datasets/";
    public static final String ADDRESS_VARIABLE = "SURESTEP_DATA_URL";

    private static final List<Entry> ALL = List.of(
            new Entry("a9a", "binary/a9a", 32_561, 123, "2 classes; census income"),
            new Entry("a9a.t", "binary/a9a.t", 16_281, 123, "its test part"),
            new Entry("w8a", "binary/w8a", 49_749, 300, "2 classes; web pages, unbalanced"),
            new Entry("w8a.t", "binary/w8a.t", 14_951, 300, "its test part"),
            new Entry("ijcnn1", "binary/ijcnn1.bz2", 49_990, 22, "2 classes; engine misfires"),
            new Entry("ijcnn1.t", "binary/ijcnn1.t.bz2", 91_701, 22, "its test part"),
            new Entry("heart", "binary/heart_scale", 270, 13, "2 classes; tiny"),
            new Entry("mushrooms", "binary/mushrooms", 8_124, 112, "2 classes; separable"),
            new Entry("covtype", "binary/covtype.libsvm.binary.scale.bz2", 581_012, 54, "2 classes; forest cover"),
            new Entry("rcv1", "binary/rcv1_train.binary.bz2", 20_242, 47_236, "2 classes; news text"),
            new Entry("rcv1.t", "binary/rcv1_test.binary.bz2", 677_399, 47_236, "its test part"),
            new Entry("news20.binary", "binary/news20.binary.bz2", 19_996, 1_355_191, "2 classes; newsgroup text"),
            new Entry("real-sim", "binary/real-sim.bz2", 72_309, 20_958, "2 classes; newsgroup text"),
            new Entry("iris", "multiclass/iris.scale", 150, 4, "3 classes; tiny"),
            new Entry("dna", "multiclass/dna.scale", 2_000, 180, "3 classes; splice junctions"),
            new Entry("dna.t", "multiclass/dna.scale.t", 1_186, 180, "its test part"),
            new Entry("satimage", "multiclass/satimage.scale", 4_435, 36, "6 classes; satellite pixels"),
            new Entry("mnist", "multiclass/mnist.scale.bz2", 60_000, 780, "10 classes; handwritten digits"),
            new Entry("mnist.t", "multiclass/mnist.scale.t.bz2", 10_000, 780, "its test part"),
            new Entry("news20", "multiclass/news20.bz2", 15_935, 62_061, "20 classes; newsgroup text"),
            new Entry("news20.t", "multiclass/news20.t.bz2", 3_993, 62_060, "its test part"),
            new Entry("abalone", "regression/abalone_scale", 4_177, 8, "regression; age of shellfish"),
            new Entry("cpusmall", "regression/cpusmall", 8_192, 12, "regression; computer load"),
            new Entry("housing", "regression/housing_scale", 506, 13, "regression; house prices"));

    private Catalogue() {}

    /**
     * One file of the collection.
     *
     * @param name what users call it
     * @param path its place below the base address
     * @param rows its rows
     * @param features its features
     * @param about its task and subject
     */
    public record Entry(String name, String path, int rows, int features, String about) {
        /** Returns its file in a cache. */
        public Path in(Path cache) {
            return cache.resolve(path.substring(path.indexOf('/') + 1));
        }
    }

    public static List<Entry> all() {
        return ALL;
    }

    public static List<String> names() {
        return ALL.stream().map(Entry::name).toList();
    }

    public static Entry named(String name) {
        return ALL.stream()
                .filter(entry -> entry.name().equals(name))
                .findFirst()
                .orElseThrow(() ->
                        new BadInputException("there is no data set '" + name + "'; " + Text.suggest(name, names())));
    }

    public static String address() {
        return variable(ADDRESS_VARIABLE).orElse(STANDARD_ADDRESS);
    }

    public static Path cache() {
        return variable("XDG_CACHE_HOME")
                .map(Path::of)
                .orElseGet(() -> Path.of(System.getProperty("user.home"), ".cache"))
                .resolve("surestep")
                .resolve("data");
    }

    private static Optional<String> variable(String name) {
        return Optional.ofNullable(System.getenv(name)).filter(value -> !value.isBlank());
    }
}
