namespace GosRpc.Storage.Records;

/// <summary>
/// A row of the id index: consecutive assignments whose ids differ only in their last byte. Ids that end in a
/// counter, as the SDKs' do, thus cost a tenth of a row or less. Any other id costs one row.
/// </summary>
/// <param name="Stem">The ids without their last byte.</param>
/// <param name="FirstSequence">The sequence of the first of them.</param>
/// <param name="Endings">The last byte of each, in order.</param>
internal readonly record struct IdRun(byte[] Stem, long FirstSequence, byte[] Endings)
{
    public static List<IdRun> Of(ReadOnlySpan<PlacedJob> jobs)
    {
        var runs = new List<IdRun>();
        while (!jobs.IsEmpty)
        {
            var stem = jobs[0].Id.Span[..^1];
            var length = 1;
            while (length < jobs.Length && jobs[length].Id.Span[..^1].SequenceEqual(stem))
            {
                length++;
            }

            var endings = new byte[length];
            for (var index = 0; index < length; index++)
            {
                endings[index] = jobs[index].Id.Span[^1];
            }

            runs.Add(new IdRun(stem.ToArray(), jobs[0].Assignment.Sequence, endings));
            jobs = jobs[length..];
        }

        return runs;
    }
}
