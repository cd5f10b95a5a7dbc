package dev.surestep.models.internal.matrix;

import dev.surestep.models.internal.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.Checksum;

/** Blocks of columns side by side, each stored in its own way, as in the SplitMatrix of tabmat. */
public final class ColumnBlocks implements Matrix {
    private final List<Matrix> blocks;
    private final int[] firsts;

    private ColumnBlocks(List<Matrix> blocks) {
        this.blocks = blocks;
        firsts = new int[blocks.size() + 1];
        for (int b = 0; b < blocks.size(); b++) {
            firsts[b + 1] = firsts[b] + blocks.get(b).columns();
        }
    }

    public static Matrix of(List<Matrix> blocks) {
        List<Matrix> filled =
                blocks.stream().filter(block -> block.columns() > 0).toList();
        return filled.size() > 1 ? new ColumnBlocks(filled) : filled.isEmpty() ? blocks.get(0) : filled.get(0);
    }

    @Override
    public int rows() {
        return blocks.get(0).rows();
    }

    @Override
    public int columns() {
        return firsts[blocks.size()];
    }

    @Override
    public long entries() {
        return blocks.stream().mapToLong(Matrix::entries).sum();
    }

    @Override
    public boolean isMapped() {
        return blocks.stream().anyMatch(Matrix::isMapped);
    }

    @Override
    public Storage storage() {
        return blocks.stream().map(Matrix::storage).reduce(Storage::plus).orElseThrow();
    }

    /** Each block writes to the front, so they go from last to first, and what is there already moves to the back. */
    @Override
    public int copyRow(int row, int[] columns, double[] values) {
        int back = columns();
        for (int b = blocks.size() - 1; b >= 0; b--) {
            for (int e = blocks.get(b).copyRow(row, columns, values) - 1; e >= 0; e--) {
                back--;
                columns[back] = firsts[b] + columns[e];
                values[back] = values[e];
            }
        }
        int count = columns() - back;
        System.arraycopy(columns, back, columns, 0, count);
        System.arraycopy(values, back, values, 0, count);
        return count;
    }

    @Override
    public double get(int row, int column) {
        int found = Arrays.binarySearch(firsts, column);
        int b = found >= 0 ? found : -found - 2;
        return blocks.get(b).get(row, column - firsts[b]);
    }

    @Override
    public double largest() {
        return blocks.stream().mapToDouble(Matrix::largest).max().orElseThrow();
    }

    @Override
    public Matrix inBlocks(Workers workers, int fits) {
        return new ColumnBlocks(
                blocks.stream().map(block -> block.inBlocks(workers, fits)).toList());
    }

    @Override
    public Matrix minus(int[] columns, double[] amounts) {
        return new ColumnBlocks(IntStream.range(0, blocks.size())
                .mapToObj(b -> {
                    int from = place(columns, b);
                    int to = place(columns, b + 1);
                    return from == to
                            ? blocks.get(b)
                            : blocks.get(b).minus(within(columns, b), Arrays.copyOfRange(amounts, from, to));
                })
                .toList());
    }

    @Override
    public Matrix select(int[] rows) {
        return new ColumnBlocks(blocks.stream().map(block -> block.select(rows)).toList());
    }

    /** Returns where a block begins among some ascending columns. */
    private int place(int[] columns, int block) {
        int found = Arrays.binarySearch(columns, firsts[block]);
        return found >= 0 ? found : -found - 1;
    }

    private int[] within(int[] columns, int block) {
        return Arrays.stream(columns, place(columns, block), place(columns, block + 1))
                .map(column -> column - firsts[block])
                .toArray();
    }

    @Override
    public void addTo(Checksum checksum) {
        blocks.forEach(block -> block.addTo(checksum));
    }

    @Override
    public void free() {
        blocks.forEach(Matrix::free);
    }

    @Override
    public Products products(int outputs) {
        return new Joined(outputs);
    }

    /** The products of the blocks, each on its own part of a vector. */
    private final class Joined implements Products {
        private final int outputs;
        private final Products[] parts;
        private final double[][] weights;
        private final double[][] sums;
        private final int blockRows;
        private final double[] scratch;
        private int count;

        Joined(int outputs) {
            this.outputs = outputs;
            parts = blocks.stream().map(block -> block.products(outputs)).toArray(Products[]::new);
            weights = blocks.stream()
                    .map(block -> new double[block.columns() * outputs])
                    .toArray(double[][]::new);
            sums = blocks.stream()
                    .map(block -> new double[block.columns() * outputs])
                    .toArray(double[][]::new);
            blockRows = Arrays.stream(parts).mapToInt(Products::blockRows).min().orElseThrow();
            scratch = new double[blockRows * outputs];
        }

        @Override
        public int blockRows() {
            return blockRows;
        }

        @Override
        public void setWeights(double[] all) {
            for (int b = 0; b < parts.length; b++) {
                System.arraycopy(all, firsts[b] * outputs, weights[b], 0, weights[b].length);
                parts[b].setWeights(weights[b]);
            }
        }

        @Override
        public void select(int[] rows, int from, int rowCount) {
            count = rowCount;
            for (Products part : parts) {
                part.select(rows, from, count);
            }
        }

        @Override
        public void scores(double[] scores) {
            parts[0].scores(scores);
            for (int b = 1; b < parts.length; b++) {
                parts[b].scores(scratch);
                for (int i = 0; i < count * outputs; i++) {
                    scores[i] += scratch[i];
                }
            }
        }

        @Override
        public void squaredNorms(double[] norms) {
            parts[0].squaredNorms(norms);
            for (int b = 1; b < parts.length; b++) {
                parts[b].squaredNorms(scratch);
                for (int i = 0; i < count; i++) {
                    norms[i] += scratch[i];
                }
            }
        }

        @Override
        public void addGradient(double[] slopes, double[] sum) {
            for (int b = 0; b < parts.length; b++) {
                parts[b].addGradient(slopes, sums[b]);
            }
        }

        @Override
        public void addSquares(double[] factors, double[] sum) {
            for (int b = 0; b < parts.length; b++) {
                parts[b].addSquares(factors, sums[b]);
            }
        }

        @Override
        public void flush(double[] sum) {
            for (int b = 0; b < parts.length; b++) {
                parts[b].flush(sums[b]);
                for (int j = 0; j < sums[b].length; j++) {
                    sum[firsts[b] * outputs + j] += sums[b][j];
                    sums[b][j] = 0;
                }
            }
        }

        @Override
        public void addGram(
                int[] rows, double[] factors, int from, int to, int[] columns, boolean rough, double[] triangle) {
            int constant = Triangles.at(columns.length, 0);
            for (int b = 0; b < parts.length; b++) {
                int first = place(columns, b);
                int[] own = within(columns, b);
                double[] part = new double[Triangles.at(own.length + 1, 0)];
                parts[b].addGram(rows, factors, from, to, own, rough, part);
                for (int i = 0; i < own.length; i++) {
                    for (int j = 0, source = Triangles.at(i, 0), target = Triangles.at(first + i, first); j <= i; j++) {
                        triangle[target + j] += part[source + j];
                    }
                    triangle[constant + first + i] += part[Triangles.at(own.length, i)];
                }
                triangle[constant + columns.length] += b == 0 ? part[part.length - 1] : 0;
            }
            addBetweenBlocks(rows, factors, from, to, columns, triangle);
        }

        private void addBetweenBlocks(
                int[] rows, double[] factors, int from, int to, int[] columns, double[] triangle) {
            int[] placeOf = Triangles.places(columns, columns());
            int[] rowColumns = new int[columns()];
            double[] rowValues = new double[columns()];
            int[] places = new int[columns.length];
            double[] kept = new double[columns.length];
            for (int i = from; i < to; i++) {
                for (int b = 0, length = 0; b < parts.length; b++) {
                    int earlier = length;
                    for (int e = 0, stored = blocks.get(b).copyRow(rows[i], rowColumns, rowValues); e < stored; e++) {
                        int place = placeOf[firsts[b] + rowColumns[e]];
                        if (place >= 0) {
                            places[length] = place;
                            kept[length++] = rowValues[e];
                            Triangles.addToRow(triangle, place, factors[i] * rowValues[e], places, kept, earlier);
                        }
                    }
                }
            }
        }

        @Override
        public void close() {
            for (Products part : parts) {
                part.close();
            }
        }
    }
}
