using GosRpc.Storage.Writing;
using static GosRpc.Storage.Tests.OpenStore;

namespace GosRpc.Storage.Tests;

public sealed class FailureTests
{
    [Theory]
    [MemberData(nameof(Backend.Both), MemberType = typeof(Backend))]
    public async Task A_full_store_refuses_keeps_order_and_serves_again_once_there_is_room(Engine engine)
    {
        using var backend = await Backend.CreateAsync(engine);
        await using var store = await backend.OpenAsync();
        var (scheduler, producer) = (await store.CreateAsync(), new Producer());
        await store.PlaceAsync(scheduler, Jobs("j", 0, 10), producer);
        await store.ExecuteAsync(engine == Engine.Sqlite
            ? "PRAGMA max_page_count = 1"
            : """
              CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql
                  AS 'BEGIN RAISE disk_full USING MESSAGE = ''the disk is full''; END';
              CREATE CONSTRAINT TRIGGER no_room AFTER INSERT ON gos_history INITIALLY DEFERRED
                  FOR EACH ROW EXECUTE FUNCTION no_room()
              """);

        var failure =
            await Assert.ThrowsAsync<StoreException>(() => store.PlaceAsync(scheduler, Jobs("j", 10, 4000), producer));

        Assert.Equal(StoreFault.Unavailable, failure.Fault);
        Assert.Contains("full", failure.Message);
        await Assert.ThrowsAsync<StoreException>(store.Store.CheckAsync);
        Assert.Equal(10, (await store.VerifiedHistoryAsync(scheduler)).Count);

        await store.ExecuteAsync(
            engine == Engine.Sqlite ? "PRAGMA max_page_count = 100000" : "DROP FUNCTION no_room CASCADE");
        await store.Store.CheckAsync();
        Assert.False(store.Database.IsFailing);

        // What the same stream sent next must not overtake the jobs that failed.
        await Assert.ThrowsAsync<StoreException>(() => store.PlaceAsync(scheduler, Jobs("j", 4010, 1), producer));
        await store.PlaceAsync(scheduler, Jobs("j", 10, 4001));
        Assert.Equal(
            Enumerable.Range(0, 4011).Select(n => $"j{n}"), (await store.VerifiedHistoryAsync(scheduler)).Select(IdOf));
    }

    [Theory]
    [MemberData(nameof(Backend.Both), MemberType = typeof(Backend))]
    public async Task What_an_ended_call_left_in_the_queue_is_not_stored(Engine engine)
    {
        using var backend = await Backend.CreateAsync(engine);
        await using var store = await backend.OpenAsync();
        var (scheduler, producer) = (await store.CreateAsync(), new Producer());

        var release = await store.HoldAsync(scheduler);
        var left = store.PlaceAsync(scheduler, [Job("left")], producer);
        producer.Abandon();
        release();

        await Assert.ThrowsAsync<StoreException>(() => left);
        Assert.Empty(await store.VerifiedHistoryAsync(scheduler));
    }

    [Theory]
    [InlineData(Engine.Sqlite, "UPDATE gos_history SET jobs = substr(jobs, 1, 20) WHERE scheduler = @p1")]
    [InlineData(Engine.Sqlite, "DELETE FROM gos_history WHERE scheduler = @p1 AND last_sequence = 256")]
    [InlineData(Engine.Postgres, "UPDATE gos_history SET jobs = substr(jobs, 1, 20) WHERE scheduler = @p1")]
    [InlineData(Engine.Postgres, "DELETE FROM gos_history WHERE scheduler = @p1")]
    public async Task Damage_is_reported_and_stays_with_its_scheduler(Engine engine, string damage)
    {
        using var backend = await Backend.CreateAsync(engine);
        await using var store = await backend.OpenAsync();
        var (damaged, sound) = (await store.CreateAsync(), await store.CreateAsync("sound"));
        await store.PlaceAsync(damaged, Jobs("j", 0, 600));
        await store.ExecuteAsync(damage, damaged.Key);

        var release = await store.HoldAsync(sound);
        var (repeat, beside) = (store.PlaceAsync(damaged, Jobs("j", 0, 1)), store.PlaceAsync(sound, Jobs("j", 0, 1)));
        release();

        Assert.Equal(StoreFault.Damaged, (await Assert.ThrowsAsync<StoreException>(() => repeat)).Fault);
        Assert.Equal(
            StoreFault.Damaged, (await Assert.ThrowsAsync<StoreException>(() => store.HistoryAsync(damaged))).Fault);
        Assert.Equal(1, (await beside)[0].Assignment.Sequence);
    }
}
