/** The {@code surestep} command: it parses, calls the library and prints. Its flags are API; its classes are not. */
@NullMarked
package dev.surestep.cli;

import org.jspecify.annotations.NullMarked;
