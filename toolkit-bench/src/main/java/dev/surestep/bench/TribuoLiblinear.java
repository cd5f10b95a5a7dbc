package dev.surestep.bench;

import dev.surestep.core.internal.Text;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.logging.Level;
import java.util.stream.IntStream;
import org.tribuo.MutableDataset;
import org.tribuo.classification.Label;
import org.tribuo.classification.LabelFactory;
import org.tribuo.classification.liblinear.LibLinearClassificationTrainer;
import org.tribuo.classification.liblinear.LinearClassificationType;
import org.tribuo.common.liblinear.LibLinearModel;
import org.tribuo.impl.ArrayExample;
import org.tribuo.provenance.SimpleDataSourceProvenance;

/**
 * Tribuo's only logistic regression with this penalty. It always adds a penalised bias, so it solves a nearby problem
 * and gets there only if that bias happens to be almost zero.
 */
record TribuoLiblinear(MutableDataset<Label> rows, int features) implements Peer {
    static Peer of(PlainLogistic plain) {
        java.util.logging.Logger.getLogger("").setLevel(Level.SEVERE);
        LabelFactory labels = new LabelFactory();
        MutableDataset<Label> rows = new MutableDataset<>(new SimpleDataSourceProvenance("rows", labels), labels);
        // Tribuo sorts features by name, so the names are padded to sort as numbers do.
        String[] names = IntStream.rangeClosed(0, (int) plain.data().features())
                .mapToObj(index -> Text.format("%010d", index))
                .toArray(String[]::new);
        plain.forEachRow((row, indices, values) -> {
            if (indices.length > 0) {
                String[] present =
                        Arrays.stream(indices).mapToObj(index -> names[index]).toArray(String[]::new);
                rows.add(new ArrayExample<>(new Label(Double.toString(plain.signs()[row])), present, values));
            }
        });
        return new TribuoLiblinear(rows, names.length - 1);
    }

    @Override
    public String name() {
        return "Tribuo (penalised bias)";
    }

    @Override
    public Supplier<double[]> fit(double tolerance) {
        LinearClassificationType type = new LinearClassificationType(LinearClassificationType.LinearType.L2R_LR);
        LibLinearModel<Label> model = new LibLinearClassificationTrainer(type, 1, tolerance).train(rows);
        return () -> {
            double[] byId = model.getInnerModels().get(0).getFeatureWeights();
            double[] weights = new double[features];
            for (int id = 0; id < model.getFeatureIDMap().size(); id++) {
                weights[Integer.parseInt(model.getFeatureIDMap().get(id).getName()) - 1] = byId[id];
            }
            return weights;
        };
    }
}
