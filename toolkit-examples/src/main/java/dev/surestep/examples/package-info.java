/** Short programs to copy from. {@code bin/example NAME [FILE]} runs one. */
@NullMarked
package dev.surestep.examples;

import org.jspecify.annotations.NullMarked;
