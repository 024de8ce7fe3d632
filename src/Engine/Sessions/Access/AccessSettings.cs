namespace DxNode.Engine.Access;

/// <summary>What a telnet user who has no password may do. One who has a password is always asked for it.</summary>
public enum PasswordRule
{
    /// <summary>Everything.</summary>
    Optional,

    /// <summary>Read, and write to the sysop.</summary>
    Post,

    /// <summary>Nothing.</summary>
    Login,
}

/// <summary>Who may come in and post. <c>set/var</c> changes the first two until a restart.</summary>
public sealed record AccessSettings
{
    public bool NeedsRegistration { get; init; }

    public PasswordRule Password { get; init; }

    /// <summary>Whether every call that has a password has its mail and settings closed to logins by radio.</summary>
    internal bool ProtectsAll { get; init; }

    /// <summary>Of PBKDF2-SHA256, as OWASP's password storage sheet advises.</summary>
    public int PasswordRounds { get; init; } = 600_000;

    /// <summary>Callsigns that may post from one address in ten minutes with no password.</summary>
    public int PostersPerAddress { get; init; } = 5;

    /// <summary>Spots and lines from all users at one address in a minute.</summary>
    public int PostsPerAddress { get; init; } = 120;

    /// <summary>Logins from one address in a minute.</summary>
    public int LoginsPerAddress { get; init; } = 60;
}
