package io.shelby4j.testkit.disk;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.MappedByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.WritableByteChannel;

/**
 * A channel that reports each write and sync to an {@link Inode}. It refuses the operations that it could not track.
 */
final class TrackedChannel extends FileChannel {
    private final FileChannel real;
    private final Inode inode;
    private final SimulatedDisk disk;
    private final Mount mount;

    TrackedChannel(FileChannel real, Inode inode, SimulatedDisk disk, Mount mount) {
        this.real = real;
        this.inode = inode;
        this.disk = disk;
        this.mount = mount;
    }

    @Override
    public int write(ByteBuffer bytes, long at) throws IOException {
        return disk.change(mount, () -> {
            ((Inode.Content) inode).beforeChange(at, at + bytes.remaining());
            if (disk.has(SimulatedDisk.Trouble.FULL)) {
                real.write(bytes.slice(bytes.position(), bytes.remaining() / 2), at);
                disk.requireRoom();
            }
            return real.write(bytes, at);
        });
    }

    @Override
    public int write(ByteBuffer bytes) throws IOException {
        int written = write(bytes, position());
        position(position() + written);
        return written;
    }

    @Override
    public long write(ByteBuffer[] buffers, int offset, int length) throws IOException {
        long written = 0;
        for (int i = offset; i < offset + length; i++) {
            written += write(buffers[i]);
        }
        return written;
    }

    @Override
    public FileChannel truncate(long size) throws IOException {
        return disk.change(mount, () -> {
            ((Inode.Content) inode).beforeChange(size, Math.max(size, real.size()));
            real.truncate(size);
            return this;
        });
    }

    @Override
    public void force(boolean metadata) throws IOException {
        real.force(metadata);
        disk.change(mount, () -> {
            inode.sync();
            return this;
        });
    }

    @Override
    public int read(ByteBuffer target, long at) throws IOException {
        return disk.read(mount, () -> real.read(target, at));
    }

    @Override
    public int read(ByteBuffer target) throws IOException {
        return disk.read(mount, () -> real.read(target));
    }

    @Override
    public long read(ByteBuffer[] targets, int offset, int length) throws IOException {
        return disk.read(mount, () -> real.read(targets, offset, length));
    }

    @Override
    public long position() throws IOException {
        return real.position();
    }

    @Override
    public FileChannel position(long at) throws IOException {
        real.position(at);
        return this;
    }

    @Override
    public long size() throws IOException {
        return real.size();
    }

    @Override
    public long transferTo(long at, long count, WritableByteChannel target) {
        throw new UnsupportedOperationException();
    }

    @Override
    public long transferFrom(ReadableByteChannel source, long at, long count) {
        throw new UnsupportedOperationException();
    }

    @Override
    public MappedByteBuffer map(MapMode mode, long at, long size) {
        throw new UnsupportedOperationException();
    }

    @Override
    public FileLock lock(long at, long size, boolean shared) {
        throw new UnsupportedOperationException();
    }

    @Override
    public FileLock tryLock(long at, long size, boolean shared) {
        throw new UnsupportedOperationException();
    }

    @Override
    protected void implCloseChannel() throws IOException {
        real.close();
    }
}
