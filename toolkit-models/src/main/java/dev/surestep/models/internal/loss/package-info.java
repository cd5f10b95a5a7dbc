/** Losses as functions of one row's scores, shared by linear models and networks. */
@NullMarked
package dev.surestep.models.internal.loss;

import org.jspecify.annotations.NullMarked;
