namespace DxNode.Engine.Commands;

/// <summary>The two levels that the rules of trust turn on. Users are 0, remote commands 1, and remote sysops 5 or 8.</summary>
public static class Privileges
{
    /// <summary>The most that anyone gets who is not at the node itself.</summary>
    public const int HighestRemote = 8;

    public const int Console = 9;
}
