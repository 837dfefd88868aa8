using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Ranking;

namespace RankEvolve.Cluster.Messages;

enum JobStatus : byte
{
    Ranked,

    /// <summary>The report is too large for a message. The text names it in the run's bucket.</summary>
    Stored,

    /// <summary>The ranker failed. The text says how.</summary>
    Failed,

    /// <summary>The worker is leaving, and gives the job back.</summary>
    Returned,

    /// <summary>The job could not be done, through no fault of the ranker. The text says why.</summary>
    Hindered,
}

/// <summary>What became of a job. It is binary, so that scores arrive bit for bit.</summary>
sealed record Report(
    long Job, JobStatus Status, string Text = "", FailureKind Kind = default, Rankings? Rankings = null)
{
    /// <summary>Null for bytes that are no report.</summary>
    public static Report? Read(byte[]? bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes ?? []));
        try
        {
            var report = new Report(
                reader.ReadInt64(), (JobStatus)reader.ReadByte(), reader.ReadString(), (FailureKind)reader.ReadByte());
            return report.Status == JobStatus.Ranked ? report with { Rankings = Rankings.Read(reader) } : report;
        }
        catch (Exception error)
            when (error is IOException or FormatException or OverflowException or OutOfMemoryException)
        {
            return null;
        }
    }

    public byte[] ToBytes()
    {
        using var buffer = new MemoryStream();
        using var writer = new BinaryWriter(buffer, System.Text.Encoding.UTF8);
        writer.Write(Job);
        writer.Write((byte)Status);
        writer.Write(Text);
        writer.Write((byte)Kind);
        Rankings?.Write(writer);
        return buffer.ToArray();
    }
}
