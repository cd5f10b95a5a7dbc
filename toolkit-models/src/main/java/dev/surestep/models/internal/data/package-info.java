/** What a data set holds: features with their names, labels and row weights. */
@NullMarked
package dev.surestep.models.internal.data;

import org.jspecify.annotations.NullMarked;
