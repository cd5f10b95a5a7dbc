/** Multilayer perceptrons as an objective, evaluated in single precision on standardised inputs. */
@NullMarked
package dev.surestep.models.internal.network;

import org.jspecify.annotations.NullMarked;
