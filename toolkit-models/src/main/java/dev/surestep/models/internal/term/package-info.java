/** The terms of a model: which features each owns, and its part in a row's score. */
@NullMarked
package dev.surestep.models.internal.term;

import org.jspecify.annotations.NullMarked;
