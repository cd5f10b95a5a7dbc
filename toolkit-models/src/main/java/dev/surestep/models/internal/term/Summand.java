package dev.surestep.models.internal.term;

import dev.surestep.core.internal.Vectors;
import dev.surestep.models.internal.data.Schema;
import java.util.Arrays;
import java.util.List;

/** One term of a linear or additive model's score. It owns some adjacent inputs of the model's first layer. */
public interface Summand {
    String name();

    /** Returns the names of the data's columns that it depends on. */
    List<String> columns();

    /** Returns the number of its inputs. */
    int width();

    /** Returns it as people read it, given what is known of its own inputs. */
    TermValues values(Schema schema, Inputs inputs);

    /** Adds its part in another program, given the weight of each of its inputs for each output. */
    <V> void write(Formulas<V> formulas, double[] weights);

    /**
     * What a model holds for a term's inputs. An array is empty if the model does not have it.
     *
     * @param weights each input's weight, for each score
     * @param means each input's mean on the training rows
     * @param deviations its standard deviation there
     * @param errors the standard error of its weight less the term's mean
     */
    record Inputs(double[][] weights, double[] means, double[] deviations, double[] errors) {
        /** Returns the term's mean on the training rows. */
        public double mean(int score) {
            return means.length == 0 ? 0 : Vectors.dot(means, weights[score]);
        }

        double[][] centred() {
            double[][] centred = new double[weights.length][];
            for (int score = 0; score < centred.length; score++) {
                double mean = mean(score);
                centred[score] = Arrays.stream(weights[score])
                        .map(weight -> weight - mean)
                        .toArray();
            }
            return centred;
        }
    }
}
