package dev.surestep.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;

/** Runs the common commands once, so that the launcher can record the classes they load for class-data sharing. */
final class WarmUp {
    private WarmUp() {}

    /** Takes the folder of the shipped data. */
    public static void main(String[] arguments) throws IOException {
        Path model = Files.createTempFile("surestep", ".model");
        String sparse = Path.of(arguments[0], "breast-cancer.svm").toString();
        String dense = Path.of(arguments[0], "digits.svm").toString();
        PrintWriter nowhere = new PrintWriter(Writer.nullWriter());
        try {
            Main.run(nowhere, nowhere, "train", dense, "--json");
            Main.run(nowhere, nowhere, "train", sparse, "--l1", "0.01", "--test", sparse, "-o", model.toString());
            Main.run(nowhere, nowhere, "predict", model.toString(), sparse);
            Main.run(nowhere, nowhere, "inspect", model.toString(), "--json");
        } finally {
            Files.delete(model);
        }
    }
}
