namespace DxNode.Engine.Lookups;

/// <summary>Where look-ups go. With the defaults none leaves the machine.</summary>
public sealed record LookupSettings
{
    public Account? Qrz { get; init; }

    public Account? HamQth { get; init; }

    /// <summary>The address of a calendar in iCalendar form.</summary>
    public Uri? Contests { get; init; }

    /// <summary>Directories under <c>callb</c>, in the order of search. Null means all of them, by name.</summary>
    public IReadOnlyList<string>? Callbooks { get; init; }

    /// <summary>The longest that one question to a service may take, its login and its wait in line included.</summary>
    public TimeSpan TimeLimit { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>Questions to one callbook in 24 hours.</summary>
    public int PerDay { get; init; } = 1000;
}

/// <summary>The sysop's login at an online callbook.</summary>
public sealed record Account(Uri Address, string User, string Password)
{
    public override string ToString() => $"{User} at {Address.Host}";
}
