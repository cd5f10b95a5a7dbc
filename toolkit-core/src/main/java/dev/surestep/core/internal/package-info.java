/** What the modules share. Packages named {@code internal} are not API and change without notice. */
@NullMarked
package dev.surestep.core.internal;

import org.jspecify.annotations.NullMarked;
