namespace GosRpc.Client;

/// <summary>The order in which a list of jobs is sent. Results always come in the list's own order.</summary>
public enum JobOrder
{
    /// <summary>As listed.</summary>
    AsGiven = 0,

    /// <summary>By home tier, lowest first, then longest first. It usually gives a shorter schedule.</summary>
    Best = 1,
}
