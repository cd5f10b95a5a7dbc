/** Dense and sparse storage behind one interface, and the products on it. */
@NullMarked
package dev.surestep.models.internal.matrix;

import org.jspecify.annotations.NullMarked;
