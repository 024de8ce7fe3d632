namespace DxNode.Engine.Matching;

internal enum Operation : byte
{
    /// <summary>Takes the letter whose lower case is the operand.</summary>
    Letter,
    ExactLetter,
    AnyLetter,

    /// <summary>Takes a letter of the class with that number.</summary>
    Class,

    /// <summary>Goes on at the next instruction, and also so far from this one.</summary>
    Fork,
    Jump,
    AtStart,
    AtEnd,
    AtWordEdge,
    NotAtWordEdge,
}

/// <summary>One state of a <see cref="Pattern"/>. A text matches when some way leads past the last.</summary>
internal readonly record struct Instruction(Operation Operation, int Operand = 0);
