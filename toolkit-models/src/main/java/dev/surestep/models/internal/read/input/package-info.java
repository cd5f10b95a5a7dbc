/** What is to be read, and its bytes and lines: files, archives and encodings. */
@NullMarked
package dev.surestep.models.internal.read.input;

import org.jspecify.annotations.NullMarked;
