using GosRpc.Storage.Records;
using GosRpc.Storage.Writing;
using Microsoft.Data.Sqlite;

namespace GosRpc.Storage.Sqlite;

/// <summary>The statements of a <see cref="Batch"/>, for the writer thread alone.</summary>
internal sealed class SqliteBatchWriter(SqliteConnection connection) : IDisposable
{
    private readonly Statement _selectFacts = new(connection, "SELECT facts FROM gos_schedulers WHERE id = ?");

    private readonly Statement _selectIds =
        new(connection, "SELECT first_sequence, endings FROM gos_job_ids WHERE scheduler = ? AND stem = ?");

    private readonly Statement _selectChunk = new(
        connection,
        "SELECT jobs FROM gos_history WHERE scheduler = ? AND last_sequence >= ? ORDER BY last_sequence LIMIT 1");

    private readonly Statement _insertChunk = new(connection, "INSERT INTO gos_history VALUES (?, ?, ?)");
    private readonly Statement _insertIds = new(connection, "INSERT INTO gos_job_ids VALUES (?, ?, ?, ?)");

    private readonly Statement _updateState = new(
        connection,
        """
        UPDATE gos_schedulers SET sequence = ?, makespan = ?, lower_bound = ?, competitive_ratio = ?, facts = ?
        WHERE id = ?
        """);

    /// <summary>Reads what the batch needs and runs it. Writes nothing.</summary>
    public Changes? Decide(Batch batch)
    {
        var key = batch.Target.Key;
        var facts = _selectFacts.With(key).FirstBlob() ?? throw StoreException.Deleted(batch.Target);
        var runs = new List<IdRun>();
        foreach (var stem in batch.Stems())
        {
            _selectIds.With(key).With(stem);
            while (_selectIds.Step())
            {
                runs.Add(new IdRun(stem, _selectIds.Number(0), _selectIds.Blob(1)));
            }
        }

        batch.LearnIds(runs);
        foreach (var sequence in batch.RepeatedToLoad.ToArray())
        {
            if (batch.RepeatedToLoad.Contains(sequence)
                && _selectChunk.With(key).With(sequence).FirstBlob() is { } chunk)
            {
                batch.LearnHistory(chunk);
            }
        }

        return batch.Apply(facts);
    }

    public void Write(long key, Changes changes)
    {
        foreach (var chunk in changes.History)
        {
            _insertChunk.With(key).With(chunk.LastSequence).With(chunk.Bytes).Step();
        }

        foreach (var run in changes.Ids)
        {
            _insertIds.With(key).With(run.Stem).With(run.FirstSequence).With(run.Endings).Step();
        }

        var state = changes.State;
        _updateState.With(state.Sequence).With(state.Makespan).With(state.LowerBound).With(state.CompetitiveRatio)
            .With(changes.Facts).With(key).Step();
    }

    public void Dispose()
    {
        Statement[] statements = [_selectFacts, _selectIds, _selectChunk, _insertChunk, _insertIds, _updateState];
        Array.ForEach(statements, statement => statement.Dispose());
    }
}
