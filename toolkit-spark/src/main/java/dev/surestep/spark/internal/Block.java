package dev.surestep.spark.internal;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import dev.surestep.models.internal.cluster.Shard;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import org.apache.spark.util.KnownSizeEstimation;

/** A shard in Spark's cache. Spark counts its size, the part off the heap included, and closes it when it leaves the cache. */
@DefaultSerializer(JavaSerializer.class)
final class Block implements Serializable, KnownSizeEstimation, AutoCloseable {
    private static final long serialVersionUID = 1;

    transient Shard shard;

    Block(Shard shard) {
        this.shard = shard;
    }

    @Override
    public long estimatedSize() {
        return shard.bytes();
    }

    @Override
    public void close() {
        shard.close();
    }

    private void writeObject(ObjectOutputStream stream) throws IOException {
        stream.defaultWriteObject();
        shard.write(stream::writeUnshared);
    }

    private void readObject(ObjectInputStream stream) throws IOException, ClassNotFoundException {
        stream.defaultReadObject();
        shard = Shard.read(stream::readUnshared);
    }
}
