namespace RankEvolve;

/// <summary>
/// A size limit that several caches share. Past it, the caches that were used longest ago are emptied.
/// </summary>
sealed class MemoryBudget(long limit)
{
    readonly Lock gate = new();
    readonly List<Account> accounts = [];

    public long Used { get; private set; }

    public long Clock { get; private set; }

    /// <summary>Marks all that was used so far as older than what is used from now on.</summary>
    public void Tick()
    {
        lock (gate)
            Clock++;
    }

    public void Charge(Account account, long bytes)
    {
        lock (gate)
        {
            if (account.Bytes == 0)
                accounts.Add(account);
            account.Bytes += bytes;
            Used += bytes;
            if (Used > limit)
                Evict();
        }
    }

    void Evict()
    {
        foreach (var account in accounts.OrderBy(a => a.LastUse).ThenByDescending(a => a.Bytes).ToList())
        {
            if (Used <= limit * 3 / 4)
                break;
            account.Clear();
            Used -= account.Bytes;
            account.Bytes = 0;
            accounts.Remove(account);
        }
        Clock++;
    }

    public abstract class Account
    {
        public long Bytes { get; set; }

        public long LastUse { get; protected set; }

        public abstract void Clear();
    }
}
