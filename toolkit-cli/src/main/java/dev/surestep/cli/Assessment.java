package dev.surestep.cli;

import dev.surestep.models.Classifier;
import dev.surestep.models.Confusion;
import dev.surestep.models.Dataset;
import dev.surestep.models.Evaluation;
import dev.surestep.models.Model;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** All that the command says about a model on labelled rows. A regressor has no classes and no confusion. */
record Assessment(
        Evaluation evaluation,
        List<String> classes,
        @Nullable Confusion confusion) {
    private static final int CLASSES_SHOWN = 100;

    static Assessment of(Model model, Dataset rows) {
        return model instanceof Classifier classifier
                ? new Assessment(model.evaluate(rows), classifier.classes(), classifier.confusion(rows))
                : new Assessment(model.evaluate(rows), List.of(), null);
    }

    void printClasses(Output output) {
        if (confusion != null) {
            output.out().println();
            output.out()
                    .println(
                            classes.size() > CLASSES_SHOWN
                                    ? "--json gives precision, recall and F1 for each of the " + classes.size()
                                            + " classes"
                                    : confusion);
        }
    }
}
