using System.Net.Sockets;
using System.Text;
using DxNode.Appliance.Hosting;

namespace DxNode.Appliance.Console;

/// <summary>The Unix sockets in the data directory. Whoever can open one is the sysop.</summary>
internal static class ConsoleSocket
{
    /// <summary>Takes keys, and answers with what a screen is to show.</summary>
    public const string Screen = "screen.sock";
    public const string Terminal = "console.sock";
    public const string Batch = "batch.sock";

    private const int LongestPath = 107;

    public static Socket Create() => new(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);

    /// <summary>Binds for the owner alone. The caller holds a lock, so a socket that is there was left by a power cut.</summary>
    public static void Bind(Socket socket, string path)
    {
        File.Delete(path);
        Reach(path, socket.Bind);

        // Nobody can connect before the socket listens, so the mode is set in time.
        File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserWrite);
    }

    /// <summary>
    /// Stands in for a socket that a read-only or full disk has no place for. An abstract name (unix(7)) has no owner and no
    /// mode, so each end must ask who the other is.
    /// </summary>
    public static UnixDomainSocketEndPoint Spare(string path) =>
        new($"\0dxnode/{Posix.Identity(Path.GetDirectoryName(path)!)}/{Path.GetFileName(path)}");

    public static uint UserAtOtherEnd(Socket socket)
    {
        // SO_PEERCRED at SOL_SOCKET gives the process, the user and the group.
        Span<byte> credentials = stackalloc byte[12];
        socket.GetRawSocketOption(1, 17, credentials);
        return BitConverter.ToUInt32(credentials[4..]);
    }

    /// <summary>Binds or connects. A path too long for sockaddr_un is reached from inside its directory.</summary>
    public static void Reach(string path, Action<UnixDomainSocketEndPoint> use)
    {
        if (Encoding.UTF8.GetByteCount(path) <= LongestPath)
        {
            use(new UnixDomainSocketEndPoint(path));
            return;
        }

        var before = Environment.CurrentDirectory;
        Environment.CurrentDirectory = Path.GetDirectoryName(path)!;
        try
        {
            use(new UnixDomainSocketEndPoint(Path.GetFileName(path)));
        }
        finally
        {
            Environment.CurrentDirectory = before;
        }
    }
}
