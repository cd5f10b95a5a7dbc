/** Turns files and other sources into tables. */
@NullMarked
package dev.surestep.models.internal.read;

import org.jspecify.annotations.NullMarked;
