namespace GosRpc.Client.Tests.Support;

internal static class Pools
{
    public static Machine[] Pair { get; } = [new("m1", 1), new("m2", 2)];

    public static Machine[] Tiers { get; } =
        [new("big", 1), new("mid-1", 2), new("mid-2", 2), new("small-1", 3), new("småll-2", 3), new("small-3", 3)];

    /// <summary>Any valid job.</summary>
    public static Job Job { get; } = new(Duration: 5, Grade: 2);

    public static Job NextJob(this Random random) => new(random.Next(1, 1000), random.Next(1, 4), random.Next(1000));

    public static Job[] Jobs(int count, int seed = 1)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => random.NextJob())];
    }
}
