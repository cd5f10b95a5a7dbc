package dev.surestep.bench;

import dev.surestep.bench.NetworkRace.Finish;
import dev.surestep.core.BadInputException;
import dev.surestep.models.Dataset;
import dev.surestep.models.Internals;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.matrix.Matrix;
import dev.surestep.models.internal.matrix.RowPicker;
import dev.surestep.models.internal.network.Inputs;
import dev.surestep.models.internal.task.Release;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.layers.DenseLayer;
import org.deeplearning4j.nn.conf.layers.OutputLayer;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.deeplearning4j.nn.weights.WeightInit;
import org.nd4j.linalg.activations.Activation;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.dataset.DataSet;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.learning.config.Adam;
import org.nd4j.linalg.lossfunctions.LossFunctions;

/** The peer of {@link NetworkRace}. It gets Surestep's standardised inputs, and only its steps are on the clock. */
final class Deeplearning4jAdam {
    private final float[][] features;
    private final double[] labels;
    private final INDArray testFeatures;
    private final double[] testLabels;
    private final int classes;

    Deeplearning4jAdam(Dataset trainRows, Dataset testRows) {
        Table train = Internals.table(trainRows);
        Table test = Internals.table(testRows);
        if (!train.schema().names().equals(test.schema().names())) {
            throw new BadInputException("the same features must occur in both files");
        }
        List<String> names = train.labels().classes(train.source());
        Inputs inputs = new Inputs(train, RowPicker.range(train.rows()), Release.CURRENT, input -> false);
        classes = names.size();
        features = standardised(train.matrix(), inputs);
        labels = train.labels().encode(names, train.source());
        testFeatures = Nd4j.createFromArray(standardised(test.matrix(), inputs));
        testLabels = test.labels().encode(names, test.source());
    }

    private static float[][] standardised(Matrix matrix, Inputs inputs) {
        float[][] rows = new float[matrix.rows()][matrix.columns()];
        int[] columns = new int[matrix.columns()];
        double[] values = new double[matrix.columns()];
        for (int row = 0; row < rows.length; row++) {
            int count = matrix.copyRow(row, columns, values);
            for (int j = 0, e = 0; j < columns.length; j++) {
                double value = e < count && columns[e] == j ? values[e++] : 0;
                rows[row][j] = (float) ((value - inputs.centre(j)) * inputs.factor(j));
            }
        }
        return rows;
    }

    Finish race(int batch, double rate, int seed, double accuracy, int mostEpochs) {
        MultiLayerNetwork network = network(rate, seed);
        List<Integer> order =
                IntStream.range(0, features.length).boxed().collect(Collectors.toCollection(ArrayList::new));
        Random random = new Random(seed);
        int steps = features.length / batch;
        double seconds = 0;
        for (int test = 0; test < mostEpochs * NetworkRace.TESTS_PER_EPOCH; test++) {
            int part = test % NetworkRace.TESTS_PER_EPOCH;
            if (part == 0) {
                Collections.shuffle(order, random);
            }
            List<DataSet> batches = IntStream.range(
                            steps * part / NetworkRace.TESTS_PER_EPOCH,
                            steps * (part + 1) / NetworkRace.TESTS_PER_EPOCH)
                    .mapToObj(step -> batchOf(order.subList(step * batch, (step + 1) * batch)))
                    .toList();
            seconds += Timing.seconds(() -> batches.forEach(network::fit));
            int[] predicted = network.predict(testFeatures);
            long right = IntStream.range(0, predicted.length)
                    .filter(row -> predicted[row] == testLabels[row])
                    .count();
            if (right >= accuracy * predicted.length) {
                return new Finish(seconds, (test + 1.0) / NetworkRace.TESTS_PER_EPOCH);
            }
        }
        return new Finish(Double.POSITIVE_INFINITY, mostEpochs);
    }

    private DataSet batchOf(List<Integer> rows) {
        float[][] oneHot = new float[rows.size()][classes];
        for (int i = 0; i < oneHot.length; i++) {
            oneHot[i][(int) labels[rows.get(i)]] = 1;
        }
        return new DataSet(
                Nd4j.createFromArray(rows.stream().map(row -> features[row]).toArray(float[][]::new)),
                Nd4j.createFromArray(oneHot));
    }

    private MultiLayerNetwork network(double rate, int seed) {
        MultiLayerNetwork network = new MultiLayerNetwork(new NeuralNetConfiguration.Builder()
                .seed(seed)
                .dataType(DataType.FLOAT)
                .updater(new Adam(rate))
                .weightInit(WeightInit.XAVIER)
                .list()
                .layer(new DenseLayer.Builder()
                        .nIn(features[0].length)
                        .nOut(NetworkRace.HIDDEN)
                        .activation(Activation.RELU)
                        .build())
                .layer(new OutputLayer.Builder(LossFunctions.LossFunction.MCXENT)
                        .nIn(NetworkRace.HIDDEN)
                        .nOut(classes)
                        .activation(Activation.SOFTMAX)
                        .build())
                .build());
        network.init();
        return network;
    }
}
