/** What a trained model holds, how it scores rows, and its file format. */
@NullMarked
package dev.surestep.models.internal.model;

import org.jspecify.annotations.NullMarked;
