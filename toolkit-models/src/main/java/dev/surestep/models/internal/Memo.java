package dev.surestep.models.internal;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A value that is worked out once, by the first thread that wants it. */
public final class Memo<T> {
    private volatile @Nullable T value;

    public T get(Supplier<T> make) {
        T known = value;
        if (known != null) {
            return known;
        }
        synchronized (this) {
            known = value;
            if (known == null) {
                known = make.get();
                value = known;
            }
            return known;
        }
    }
}
