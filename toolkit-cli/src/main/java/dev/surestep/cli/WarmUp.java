package dev.surestep.cli;

import dev.surestep.models.Trainer;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;

/** Runs the common commands once, so that the launcher can record the classes they load and the code that is hot. */
final class WarmUp {
    private WarmUp() {}

    /** Takes the folder of the shipped data. */
    public static void main(String[] arguments) throws IOException {
        Path model = Files.createTempFile("surestep", ".model");
        String sparse = Path.of(arguments[0], "breast-cancer.svm").toString();
        String dense = Path.of(arguments[0], "digits.svm").toString();
        String table = Path.of(arguments[0], "penguins.csv").toString();
        PrintWriter nowhere = new PrintWriter(Writer.nullWriter());
        try {
            Main.run(nowhere, nowhere, "train", dense, "--json");
            Main.run(nowhere, nowhere, "train", sparse, "--l1", "0.01", "--test", sparse, "-o", model.toString());
            Main.run(nowhere, nowhere, "train", table, "--label", "species", "--holdout", "0.2");
            Main.run(
                    nowhere,
                    nowhere,
                    "train",
                    Path.of(arguments[0], "subscribers.csv").toString(),
                    "--additive",
                    "--group",
                    "customer");
            Main.run(nowhere, nowhere, "train", table, "--additive", "--label", "body_mass_g");
            Main.run(nowhere, nowhere, "tune", sparse, "--points", "4", "--json");
            Main.run(
                    nowhere,
                    nowhere,
                    "tune",
                    Path.of(arguments[0], "diabetes.svm").toString(),
                    "--loss",
                    "squared",
                    "--penalty",
                    "l1");
            Main.run(nowhere, nowhere, "predict", model.toString(), sparse);
            Main.run(nowhere, nowhere, "inspect", model.toString(), "--json");
        } finally {
            Files.delete(model);
        }
        // The shipped data is too small to reach growing samples, or the forms of the Hessian for many features.
        Trainer.logistic().fit(Rehearsal.rows(20_000, 300, 2, true));
        Trainer.logistic().withL1(1e-3).fit(Rehearsal.rows(20_000, 120, 2, true));
        Trainer.logistic().withIntercept(false).fit(Rehearsal.rows(5000, 20_000, 2, false));
        Trainer.logistic().fit(Rehearsal.rows(5000, 120, 4, false));
        Trainer.squared().fit(Rehearsal.rows(5000, 120, 4, false));
    }
}
