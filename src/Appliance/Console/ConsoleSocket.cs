using System.Net.Sockets;
using System.Text;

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
