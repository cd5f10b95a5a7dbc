package dev.surestep.models.internal.storage;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A list of doubles: an array while that is small beside the heap, and otherwise mapped. */
public final class Doubles {
    private double[] array;
    private @Nullable Pages pages;
    private long size;
    private long capacity;

    private Doubles(double[] array) {
        this.array = array;
        size = array.length;
        capacity = size;
    }

    /** Shares an array. */
    public static Doubles of(double... array) {
        return new Doubles(array);
    }

    public static Doubles zeros(long size) {
        Doubles zeros = of();
        zeros.reserve(size);
        zeros.size = size;
        return zeros;
    }

    public long size() {
        return size;
    }

    public double get(long at) {
        return pages == null ? array[(int) at] : pages.getDouble(at);
    }

    public void set(long at, double value) {
        if (pages == null) {
            array[(int) at] = value;
        } else {
            pages.setDouble(at, value);
        }
    }

    public void add(double value) {
        if (size == capacity) {
            reserve(2 * size + 16);
        }
        set(size++, value);
    }

    public void addAll(Doubles more) {
        for (long at = 0; at < more.size; at++) {
            add(more.get(at));
        }
    }

    /** Fills an array with the numbers from some place on, and returns it. */
    public double[] copy(long from, double[] target) {
        for (int i = 0; i < target.length; i++) {
            target[i] = get(from + i);
        }
        return target;
    }

    private void reserve(long count) {
        if (pages != null) {
            pages.growTo(Double.BYTES * count);
        } else if (count < Spill.LONGEST_ARRAY && !Spill.isLarge(Double.BYTES * count)) {
            array = Arrays.copyOf(array, (int) count);
        } else {
            pages = new Pages(Double.BYTES * count);
            for (int at = 0; at < size; at++) {
                pages.setDouble(at, array[at]);
            }
            array = new double[0];
        }
        capacity = count;
    }
}
