package dev.surestep.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.surestep.core.BadInputException;
import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.datavec.api.records.reader.impl.collection.CollectionRecordReader;
import org.datavec.api.transform.schema.Schema;
import org.datavec.api.writable.DoubleWritable;
import org.datavec.api.writable.IntWritable;
import org.datavec.api.writable.Writable;
import org.junit.jupiter.api.Test;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.dataset.DataSet;
import org.nd4j.linalg.dataset.ViewIterator;
import org.nd4j.linalg.factory.Nd4j;

class DataInMemoryTest {
    private static final int[][] INDICES = {{5, 1}, {2}, {}, {1, 2}};
    private static final double[][] VALUES = {{2, 1}, {3}, {}, {0, 4}};
    private static final double[][] DENSE = {{1, 0, 0, 0, 2}, {0, 3, 0, 0, 0}, {0, 0, 0, 0, 0}, {0, 4, 0, 0, 0}};
    private static final double[] LABELS = {1, 0, 1, 0};

    private static void refused(ThrowingCallable call, String cause) {
        assertThatThrownBy(call).isInstanceOf(BadInputException.class).hasMessageContaining(cause);
    }

    @Test
    void sparseRowsReadBackAndTrainAsDenseOnesDo() {
        Dataset sparse = Dataset.sparse(1, INDICES, VALUES).withLabels(LABELS);
        for (Dataset data :
                List.of(sparse, Dataset.of(DENSE, LABELS), sparse.withFeatureNames("a", "b", "c", "d", "e"))) {
            for (int row = 0; row < DENSE.length; row++) {
                assertThat(data.row(row)).isEqualTo(DENSE[row]);
            }
            assertThat(data.indices(0)).containsExactly(1, 5);
            assertThat(data.values(3)).containsExactly(4);
            assertThat(data.labels()).containsExactly("1", "0", "1", "0");
            assertThat(Trainer.logistic().fit(data).predict(data)).isEqualTo(data.labels());
        }
        assertThat(Dataset.sparse(0, INDICES, VALUES).row(0)).containsExactly(0, 1, 0, 0, 0, 2);
        assertThat(Dataset.sparse(0, new int[][] {{Integer.MAX_VALUE}}, new double[][] {{1}})
                        .indices(0))
                .containsExactly(Integer.MAX_VALUE);
    }

    @Test
    void faultySparseRowsAndNamesAreRefused() {
        double[][] two = {{1, 1}};
        refused(
                () -> Dataset.sparse(1, new int[][] {{0, 1}}, two),
                "row 0: it has the index 0, but indices start at 1");
        refused(() -> Dataset.sparse(0, new int[][] {{-1, 1}}, two), "the index -1");
        refused(() -> Dataset.sparse(0, new int[][] {{3, 3}}, two), "the index 3 twice");
        refused(() -> Dataset.sparse(0, new int[][] {{3}}, two), "1 indices, but 2 values");
        refused(() -> Dataset.sparse(0, new int[][] {{3}}, new double[][] {{Double.NaN}}), "NaN at index 3");
        refused(() -> Dataset.of(two).withFeatureNames("a"), "2 features, but 1 names");
        refused(() -> Dataset.of(two).withFeatureNames("a", "a"), "a name of its own");
        refused(() -> Dataset.sparse(0, new int[][] {{0, 1}}, two).withFeatureNames("a", "b"), "start at 1");
        refused(() -> Dataset.of(two).row(1), "there is no row 1");
        refused(() -> Dataset.of(two).labels(), "no label");
    }

    @Test
    void otherLabelsShareTheFeaturesAndKeepTheWeights() {
        Dataset data = Dataset.of(DENSE, LABELS).withRowWeights(new double[] {1, 2, 3, 4});
        Dataset other = data.withLabels(new String[] {"a", "b", "b", "a"});
        assertThat(other.table.matrix()).isSameAs(data.table.matrix());
        assertThat(other.table.totalWeight()).isEqualTo(10);
        assertThat(other.table.fingerprint()).isNotEqualTo(data.table.fingerprint());
        assertThat(other.labels()).containsExactly("a", "b", "b", "a");
        assertThat(data.targets()).isEqualTo(LABELS);
        refused(() -> data.withLabels(new double[3]), "4 rows, but 3 labels");
    }

    @Test
    void oneHotLabelsMustBeClassesThatAllOccur() {
        INDArray features = Nd4j.create(DENSE);
        Dataset data = Dataset.of(features, Nd4j.create(new double[][] {{1, 0, 0}, {0, 0, 1}, {1, 0, 0}, {0, 0, 1}}));
        refused(() -> Trainer.squared().fit(data), "3 one-hot columns");
        refused(() -> Trainer.logistic().fit(data), "no row has class 1 of the 3");
        Classifier model = Trainer.logistic().fit(Dataset.of(DENSE, new double[] {0, 2, 1, 2}));
        assertThat(model.evaluate(data).rows()).isEqualTo(4);
        assertThat(model.scores(Dataset.of(features))).isDeepEqualTo(model.scores(data));
    }

    @Test
    void aLabelMaskLeavesRowsOutInOneBatchOrMany() {
        INDArray labels = Nd4j.create(new double[][] {{1}, {Double.NaN}, {3}, {5}});
        DataSet masked =
                new DataSet(Nd4j.create(DENSE), labels, null, Nd4j.create(new double[][] {{1}, {0}, {1}, {1}}));
        Dataset kept = Dataset.of(DENSE, new double[] {1, 0, 3, 5}).select(0, 2, 3);
        for (Dataset data : List.of(Dataset.of(masked), Dataset.read(new ViewIterator(masked, 3)))) {
            assertThat(data.rows()).isEqualTo(4);
            assertThat(Trainer.squared().fit(data).report().objective())
                    .isCloseTo(Trainer.squared().fit(kept).report().objective(), within(1e-5));
        }
        masked.setLabelsMaskArray(Nd4j.eye(4));
        refused(() -> Dataset.of(masked), "one value for the whole row");
    }

    @Test
    void aDataVecSchemaNamesAndTypesTheColumns() {
        Schema schema = new Schema.Builder()
                .addColumnDouble("price")
                .addColumnCategorical("zone", "1", "2")
                .addColumnDouble("area")
                .build();
        List<List<Writable>> records = List.of(
                List.of(new DoubleWritable(3), new IntWritable(1), new DoubleWritable(50)),
                List.of(new DoubleWritable(5), new IntWritable(2), new DoubleWritable(70)));
        Dataset data = Dataset.read(
                new CollectionRecordReader(records),
                schema,
                ReadOptions.defaults().withLabel("price"));
        assertThat(data.targets()).containsExactly(3, 5);
        assertThat(Trainer.squared().fit(data).featureNames()).containsExactly("zone=1", "zone=2", "area");
    }
}
