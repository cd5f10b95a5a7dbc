package dev.surestep.models.internal.network;

import dev.surestep.models.Activation;
import dev.surestep.models.internal.linear.Examples;

/**
 * What a fit holds fixed.
 *
 * @param layout the sizes of the layers
 * @param activation what follows each layer but the last
 * @param inputs the standardised features
 * @param examples the standardised targets, and the row weights
 * @param loss the loss of the last layer's outputs
 */
record Network(WeightLayout layout, Activation activation, Inputs inputs, Examples examples, StandardLoss loss) {}
