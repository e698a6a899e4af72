package io.shelby4j.gateway.objectstore;

import io.shelby4j.gateway.blobstore.WriteGate;
import io.shelby4j.gateway.blobstore.content.ContentStore;
import io.shelby4j.gateway.blobstore.memory.HeapBudget;
import io.shelby4j.gateway.objectstore.identity.Users;
import io.shelby4j.gateway.objectstore.namespace.Buckets;
import io.shelby4j.gateway.objectstore.namespace.Namespace;
import io.shelby4j.host.Database;
import java.time.Clock;

/** Buckets and objects, as the gateway's APIs use them. */
public final class ObjectStore {
    private final Namespace namespace;
    private final ObjectWriter writer;
    private final ObjectReader reader;
    private final ObjectCopier copier;
    private final ObjectLister lister;
    private final ObjectDeleter deleter;
    private final MultipartUploads uploads;
    private final ObjectSettings objectSettings;
    private final BucketManager buckets;
    private final BucketSettings bucketSettings;
    private final OperatorView operatorView;
    private final Users users;

    public ObjectStore(Database database, ContentStore content, HeapBudget heap, WriteGate gate, Clock clock) {
        Buckets table = new Buckets(database, clock);
        this.namespace = new Namespace(database, gate, clock);
        this.writer = new ObjectWriter(namespace, content, heap);
        this.reader = new ObjectReader(namespace, content, heap);
        this.copier = new ObjectCopier(namespace, content);
        this.lister = new ObjectLister(namespace);
        this.deleter = new ObjectDeleter(namespace);
        this.uploads = new MultipartUploads(namespace, content.writer());
        this.objectSettings = new ObjectSettings(namespace);
        this.buckets = new BucketManager(table, gate);
        this.bucketSettings = new BucketSettings(table, gate);
        this.operatorView = new OperatorView(table, namespace, database);
        this.users = new Users(database.sql());
    }

    public ObjectWriter writer() {
        return writer;
    }

    public ObjectReader reader() {
        return reader;
    }

    public ObjectCopier copier() {
        return copier;
    }

    public ObjectLister lister() {
        return lister;
    }

    public ObjectDeleter deleter() {
        return deleter;
    }

    public MultipartUploads uploads() {
        return uploads;
    }

    public ObjectSettings objectSettings() {
        return objectSettings;
    }

    public BucketManager buckets() {
        return buckets;
    }

    public BucketSettings bucketSettings() {
        return bucketSettings;
    }

    public OperatorView operatorView() {
        return operatorView;
    }

    public Users users() {
        return users;
    }

    /** Throws while the gateway may only read. Every change checks this; an API can call it to refuse a request sooner. */
    public void requireWritable() {
        namespace.requireWritable();
    }
}
