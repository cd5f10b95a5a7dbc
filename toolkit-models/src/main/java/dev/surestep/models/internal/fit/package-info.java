/** The way from a recipe and a table to a model. */
@NullMarked
package dev.surestep.models.internal.fit;

import org.jspecify.annotations.NullMarked;
