package dev.surestep.models.internal.model;

import dev.surestep.core.internal.Archive;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * The uncertainty of a linear model's coefficients.
 *
 * @param errors shaped like the model's layer; NaN for a coefficient that was not estimated but held at zero
 * @param degreesOfFreedom of the t distribution behind tests and intervals; infinite for the normal distribution
 * @param dispersion the factor on the inverse Hessian; NaN for sandwich errors, which have none
 * @param deviances the null deviance, the residual deviance and AIC, each NaN if it is not known
 * @param references the features that are their category's reference level, ascending
 */
public record StandardErrors(
        Layer errors, double degreesOfFreedom, double dispersion, double[] deviances, int[] references) {
    static @Nullable StandardErrors from(Archive archive, List<Layer> layers) {
        if (!archive.has("errors.figures")) {
            return null;
        }
        double[] figures = archive.numbers("errors.figures", 2);
        double[] weights = archive.numbers("errors.weights", layers.get(0).weights().length);
        double[] biases = archive.numbers("errors.biases", layers.get(0).outputs());
        archive.require(layers.size() == 1, "a network has standard errors");
        archive.require(
                figures[0] > 0
                        && DoubleStream.concat(Arrays.stream(weights), Arrays.stream(biases))
                                .noneMatch(error -> error < 0),
                "a standard error or its degrees of freedom are out of range");
        return new StandardErrors(
                new Layer(weights, biases),
                figures[0],
                figures[1],
                archive.has("errors.deviances")
                        ? archive.numbers("errors.deviances", 3)
                        : new double[] {Double.NaN, Double.NaN, Double.NaN},
                archive.has("errors.references")
                        ? Arrays.stream(archive.numbers("errors.references"))
                                .mapToInt(feature -> (int) feature)
                                .toArray()
                        : new int[0]);
    }

    void putInto(Archive archive) {
        archive.needVersion(2);
        archive.putNumbers("errors.weights", errors.weights());
        archive.putNumbers("errors.biases", errors.biases());
        archive.putNumbers("errors.figures", degreesOfFreedom, dispersion);
        archive.putNumbers("errors.deviances", deviances);
        archive.putNumbers(
                "errors.references", Arrays.stream(references).asDoubleStream().toArray());
    }
}
