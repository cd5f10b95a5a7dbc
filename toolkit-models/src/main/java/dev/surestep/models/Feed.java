package dev.surestep.models;

import dev.surestep.core.BadInputException;
import dev.surestep.core.internal.Vectors;
import org.nd4j.autodiff.samediff.SDVariable;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/**
 * All rows of one SameDiff placeholder. They are kept on the heap, where gathering is far faster than in ND4J.
 *
 * @param values the entries in row-major order
 * @param shape the shape, rows first
 * @param type the placeholder's type
 */
record Feed(double[] values, long[] shape, DataType type) {
    static Feed of(SDVariable placeholder, INDArray array) {
        String name = "'" + placeholder.name() + "'";
        if (!placeholder.isPlaceHolder()) {
            throw new BadInputException(name + " is not a placeholder, so it takes no data");
        }
        if (array.rank() == 0 || array.isEmpty() || array.length() == 0) {
            throw new BadInputException("the data for " + name + " has no rows");
        }
        double[] values = flat(array);
        if (!Vectors.isFinite(values)) {
            throw new BadInputException("the data for " + name + " holds NaN or infinity");
        }
        return new Feed(values, array.shape().clone(), placeholder.dataType());
    }

    static double[] flat(INDArray array) {
        return array.castTo(DataType.DOUBLE).dup('c').data().asDouble();
    }

    int rows() {
        return (int) shape[0];
    }

    INDArray select(int[] chosen) {
        int width = values.length / rows();
        double[] gathered = new double[chosen.length * width];
        for (int i = 0; i < chosen.length; i++) {
            System.arraycopy(values, chosen[i] * width, gathered, i * width, width);
        }
        long[] partShape = shape.clone();
        partShape[0] = chosen.length;
        return Nd4j.createFromArray(gathered).reshape('c', partShape).castTo(type);
    }
}
