namespace DxNode.Ax25.Link;

/// <summary>The parameters of connected mode on one port.</summary>
public sealed record LinkOptions
{
    /// <summary>The longest information field that every station must take, and that a NET/ROM packet needs.</summary>
    public const int MaxPaclen = 256;

    /// <summary>The widest window at modulo 128. Selective reject needs it to be under half the modulo.</summary>
    public const int MaxWindow = 63;

    /// <summary>The most text in one frame.</summary>
    public int Paclen { get; init; } = 128;

    /// <summary>The most frames without an acknowledgement. A modulo 8 link uses seven at most.</summary>
    public int Window { get; init; } = 4;

    /// <summary>The wait for an answer, counted in quiet channel time from the end of our transmission.</summary>
    public TimeSpan T1 { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>The wait for more frames before acknowledging one that asks for no answer.</summary>
    public TimeSpan T2 { get; init; } = TimeSpan.FromSeconds(2);

    /// <summary>The silence after which a link is polled.</summary>
    public TimeSpan T3 { get; init; } = TimeSpan.FromSeconds(180);

    /// <summary>N2: the tries before a link is given up.</summary>
    public int Retries { get; init; } = 10;

    /// <summary>Whether version 2.2 is offered and accepted. Otherwise a caller is made to fall back to 2.0.</summary>
    public bool Version22 { get; init; } = true;

    /// <summary>Whether our own NET/ROM packets may outgrow <see cref="Paclen"/> on a link that has proved clean.</summary>
    internal bool LongPackets { get; init; }

    /// <summary>The usual parameters for a speed; 0 stands for a wire.</summary>
    public static LinkOptions ForBaud(int baud) => baud switch
    {
        0 => new() { Paclen = 256, Window = 7, T1 = TimeSpan.FromSeconds(3), T2 = TimeSpan.FromSeconds(0.2) },
        < 1200 => new()
        {
            Paclen = 64,
            Window = 2,
            T1 = TimeSpan.FromSeconds(10),
            T2 = TimeSpan.FromSeconds(3),
            T3 = TimeSpan.FromSeconds(300),
        },
        < 4800 => new(),
        _ => new() { Paclen = 256, Window = 7, T1 = TimeSpan.FromSeconds(2), T2 = TimeSpan.FromSeconds(0.4) },
    };
}
