using System.Globalization;
using System.Text.Json;

namespace GosRpc.Testing;

/// <summary>One case of <c>tests/conformance/policies.json</c>.</summary>
public sealed record PolicyVector(
    string Name, string Policy, string CompetitiveRatio, VectorMachine[] Machines, VectorJob[] Jobs)
{
    private static readonly JsonSerializerOptions Json =
        new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower };

    public static IReadOnlyList<PolicyVector> All { get; } = JsonSerializer.Deserialize<PolicyVector[]>(
        File.ReadAllText(Repository.PathOf("tests/conformance/policies.json")), Json)!;

    public double Ratio => CompetitiveRatio.Split('/')
        .Select(part => double.Parse(part, CultureInfo.InvariantCulture))
        .Aggregate((numerator, denominator) => numerator / denominator);

    public T PolicyAs<T>()
        where T : struct, Enum => Enum.Parse<T>(Policy.Replace("-", ""), ignoreCase: true);
}

public sealed record VectorMachine(string Name, int Grade);

public sealed record VectorJob(
    long Duration, int Grade, long Arrival, JsonElement[][]? Slices, long Makespan, long LowerBound, string? Rejected)
{
    /// <summary>The reason, or the slices with the makespan and the lower bound.</summary>
    public string Expected => Rejected
        ?? Placed(Slices!.Select(slice => (slice[0].GetString()!, slice[1].GetInt64(), slice[2].GetInt64())), Makespan,
            LowerBound);

    public static string Placed(
        IEnumerable<(string Machine, long Start, long End)> slices, long makespan, long lowerBound) =>
        $"{string.Join(' ', slices)} {makespan} {lowerBound}";

    public static string Refused(Enum reason) => $"REASON_{JsonNamingPolicy.SnakeCaseUpper.ConvertName($"{reason}")}";
}
