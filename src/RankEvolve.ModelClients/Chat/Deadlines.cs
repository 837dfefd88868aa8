namespace RankEvolve.ModelClients.Chat;

/// <summary>
/// The time limits of one model's calls. Ollama works on one call at a time and queues the rest, so there each answer
/// starts the clock again for the calls that were waiting.
/// </summary>
sealed class Deadlines(TimeSpan limit, bool queues)
{
    readonly HashSet<CancellationTokenSource> running = [];

    public Deadline Start(CancellationToken cancellation)
    {
        var timer = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timer.CancelAfter(limit);
        lock (running)
            running.Add(timer);
        return new Deadline(this, timer);
    }

    public void Answered()
    {
        if (!queues)
            return;
        lock (running)
        {
            foreach (var timer in running)
                timer.CancelAfter(limit);
        }
    }

    public sealed class Deadline(Deadlines all, CancellationTokenSource timer) : IDisposable
    {
        public CancellationToken Token => timer.Token;

        public void Dispose()
        {
            lock (all.running)
                all.running.Remove(timer);
            timer.Dispose();
        }
    }
}
